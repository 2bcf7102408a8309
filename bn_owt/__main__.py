from bn_owt.cli import main

main()

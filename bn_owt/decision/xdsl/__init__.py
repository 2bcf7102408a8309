"""GeNIe's XDSL format, read and written."""

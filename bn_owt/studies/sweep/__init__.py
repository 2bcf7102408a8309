"""Any study, for many values of its inputs."""

"""The jobs that the commands, the desk and the Python API share."""

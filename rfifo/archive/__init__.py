"""The archive's files and the stores that hold them. The service writes them, and the commands read them."""

"""The tables of a project file, and reading and writing that file."""

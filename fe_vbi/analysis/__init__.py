"""The jobs on a project: building its basis, driving its traffic, and finding its lives."""

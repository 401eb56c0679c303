"""Readers and writers of data and model files. Every table goes through one reader, `table`."""

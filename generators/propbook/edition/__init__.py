"""Runs a build, with its cache and its worker processes, and swaps the files into the edition's folder."""

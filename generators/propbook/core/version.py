"""The version of propbook."""

VERSION = "0.2.0"

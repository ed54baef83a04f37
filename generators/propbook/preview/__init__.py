"""Serves a book's site from memory, and builds it again whenever one of its files is saved."""

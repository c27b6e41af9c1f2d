"""Readers for the files that other programs and people write."""

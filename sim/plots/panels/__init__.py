"""The summary figure and its panels."""

"""The interface of a wave field, and the fields of free waves over a level bed."""

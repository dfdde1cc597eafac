"""The package has the version of the program that it is released with."""

VERSION = "1.1.0"

# The version of the messages between the two. Releases that share it work together.
PROTOCOL = 1

"""The version that every result records."""

VERSION = "1.0.0"

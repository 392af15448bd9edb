"""The field registry: every table and column of the lake, declared once. Imports nothing heavy. Private."""

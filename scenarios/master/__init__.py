"""The master: one compiled loop that steps any scheme from a plan of it."""

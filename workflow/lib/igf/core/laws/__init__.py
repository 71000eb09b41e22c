"""Limit laws of random matrix theory."""

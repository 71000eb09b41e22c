"""Figures. Each function takes tables and only draws."""

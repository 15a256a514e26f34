"""Coding a picture's detail in format 2: every choice that the encoder makes."""

"""Fitting the table that makes a picture endless."""

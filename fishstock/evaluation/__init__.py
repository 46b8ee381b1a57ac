"""Test advice rules in a closed loop: simulate data, advise a catch, take it, and repeat."""

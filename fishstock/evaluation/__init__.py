"""The closed loop: a simulated stock gives data, a real rule gives a catch, and it is taken."""

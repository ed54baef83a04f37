"""`kind: consistency`: tests of a binary mixture's measurements against the Gibbs-Duhem equation."""

"""The whole model at its defaults, against steps so short that halving them changes nothing."""

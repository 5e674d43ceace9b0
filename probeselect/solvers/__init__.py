"""The selection methods. `model/methods.py` lists them."""

from .._values import Values as Values

"""The blocks, one family a sub-package, and in `core` what it takes to write another."""

from .collectors import *
from .control import *
from .core import Component as Component
from .core.catalogue import catalogue as catalogue
from .core.errors import InputError as InputError
from .core.errors import RunError as RunError
from .exchangers import *
from .heat_pumps import *
from .hydraulics import *
from .loads import *
from .pvt import *
from .storage import *

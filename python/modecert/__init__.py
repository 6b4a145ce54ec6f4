"""Proved bounds on how well optical modes and quantum states can be told apart in one shot.

    >>> import modecert as mc
    >>> r = mc.bound("two:0.4", scenario="channel", task="unambiguous", nbar=0.5)
    >>> round(float(r), 8)
    0.3
    >>> mc.verify(r.certificate).upper == r.upper
    True

`bound` proves an interval, `sweep` a curve, and `energy` the least energy for a target. `gram`, `vectors`, `states`,
`coherent`, `gaussian`, `devices` and `rewards` take arrays. `verify`, `sign` and `audit` work on files.
"""

from ._audit import Audit, Finding, audit
from ._bound import Bound, bound
from ._energy import Energy, energy
from ._errors import Error, InputError, Note, Rejected, SolverError, WideInterval
from ._modes import Modes, Rewards, coherent, devices, gaussian, gram, rewards, states, vectors
from ._native import VERSION as __version__
from ._signing import Signed, sign
from ._sweep import Sweep, sweep
from ._verified import Line, ProbeState, Signer, Verified, verify

__all__ = [
    "Audit",
    "Bound",
    "Energy",
    "Error",
    "Finding",
    "InputError",
    "Line",
    "Modes",
    "Note",
    "ProbeState",
    "Rejected",
    "Rewards",
    "Signed",
    "Signer",
    "SolverError",
    "Sweep",
    "Verified",
    "WideInterval",
    "__version__",
    "audit",
    "bound",
    "coherent",
    "devices",
    "energy",
    "gaussian",
    "gram",
    "rewards",
    "sign",
    "states",
    "sweep",
    "vectors",
    "verify",
]

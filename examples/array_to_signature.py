"""From a NumPy array to a plot and a signed certificate.

Usage: python array_to_signature.py KEY, where KEY is an OpenSSH key such as ~/.ssh/id_ed25519.
"""

import sys

import matplotlib.pyplot as plt
import modecert as mc
import numpy as np

# What BB84's four rotators make of one fixed input mode, H: the polarisations H, V, D and A, one a row, and the key
# bit that each carries. The bounds hold for that input mode only. A probe that chooses another can learn more.
polarisations = mc.vectors(np.array([[1, 0], [0, 1], [1, 1], [1, -1]]))
bits = [0, 1, 0, 1]

# How well can a Trojan-horse probe in that mode guess the bit, against the light that comes back?
energies = np.geomspace(1e-3, 3, 30)
for scenario, label in [("channel", "with a phase reference"), ("source", "phase-randomised")]:
    curve = mc.sweep(polarisations, labels=bits, task="min-error", scenario=scenario, nbar=energies)
    curve.plot(label=label)
plt.title("Trojan-horse probe in one fixed input mode")
plt.legend()
plt.savefig("trojan-horse.pdf", bbox_inches="tight")

# The number for the paper, with its proof.
result = mc.bound(polarisations, labels=bits, task="min-error", scenario="channel", nbar=0.01)
print(result)
signed = mc.sign(result.save("trojan-horse.json"), key=sys.argv[1])
print(f"\nSigned with {signed.fingerprint}")

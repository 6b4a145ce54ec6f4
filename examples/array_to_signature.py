"""From a NumPy array to a plot and a signed certificate.

Usage: python array_to_signature.py KEY, where KEY is an OpenSSH key such as ~/.ssh/id_ed25519.
"""

import sys

import matplotlib.pyplot as plt
import modecert as mc
import numpy as np

# BB84's four rotators, each with the images of H and V as its columns, and the key bit that each carries.
angles = np.radians([0, 90, 45, -45])
rotators = np.array([[[np.cos(a), -np.sin(a)], [np.sin(a), np.cos(a)]] for a in angles])
bits = [0, 1, 0, 1]

# A probe may choose its polarisation and keep an idler. One that must enter as H sees only the first columns.
devices, fixed_mode = mc.devices(rotators), mc.vectors(rotators[:, :, 0])

# How well can a Trojan-horse probe guess the bit, against the light that comes back?
energies = np.geomspace(1e-3, 3, 30)
for modes, label in [(devices, "best probe"), (fixed_mode, "best probe in H")]:
    curve = mc.sweep(modes, labels=bits, task="min-error", scenario="channel", nbar=energies, digits=7)
    curve.plot(label=label)
plt.title("What a Trojan-horse probe learns of a BB84 bit")
plt.legend()
plt.savefig("trojan-horse.pdf", bbox_inches="tight")

# The number for the paper, with its proof.
result = mc.bound(devices, labels=bits, task="min-error", nbar=0.01)
print(result)
signed = mc.sign(result.save("trojan-horse.json"), key=sys.argv[1])
print(f"\nSigned with {signed.fingerprint}")

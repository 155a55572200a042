"""Construct and characterize Debye random media, after Ma and Torquato (2020).

Equation and figure numbers throughout are those of that paper, Phys. Rev. E 102, arXiv:2010.10646.
"""

from .annealing.construct import construct
from .annealing.schedule import Schedule
from .curve import Curve
from .descriptors.chords import chord_length, mean_chord_length
from .descriptors.correlation import autocovariance, specific_surface, two_point
from .descriptors.lineal import lineal_path
from .descriptors.pieces import two_point_cluster
from .descriptors.pores import mean_pore_size, pore_size, pore_survival
from .descriptors.spectrum import spectral_density
from .descriptors.surface import surface_surface, surface_void
from .descriptors.topology import clusters, euler_characteristic, percolates
from .ensemble import ensemble
from .files.archive import load, save
from .files.images import load_image
from .files.scattering import load_scattering
from .medium import Construction, Medium
from .models.conditions import violations
from .models.debye import Debye, DebyeFit, fit_debye
from .models.gaussian import GaussianField
from .models.hard_disks import HardDisks
from .models.leaves import DeadLeaves
from .models.mosaic import PoissonMosaic
from .models.overlapping import OverlappingDisks
from .models.scattering import ScatteringFit, fit_scattering
from .models.tabulated import Tabulated
from .summary import Estimate, Summary, lineal_size, summarize
from .transport.conduction import conductivity, formation_factor
from .transport.diffusion import spreadability, survival_time
from .transport.flow import permeability
from .twin import reconstruct

__all__ = sorted(name for name, value in vars().items() if callable(value))

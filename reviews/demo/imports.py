"""An upload for the demo: a seller's made-up units, previewed and waiting to be saved."""

from datetime import datetime

from django.core.files.base import ContentFile

from fcp.accounts.models import User
from fcp.imports.actions import upload
from units.registry.importer import UnitImporter

FLEET = b"""Resource ID,Unit name,Station,Type,Fuel,Eco min,Eco max,Heat rate,Remarks
00901,Millbrook CT 1,Millbrook,CT,NG/DFO,25,85,10400,Made up
00902,Millbrook CT 2,Millbrook,CT,NG,25,85,10550,Made up
00903,Millbrook Diesel,Millbrook,Engine,DFO,0,2.5,9900,Made up
"""


def upload_units(seller: User, now: datetime) -> None:
    upload(seller, now, UnitImporter(), ContentFile(FLEET, "millbrook-units.csv"))

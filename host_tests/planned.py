"""A packer for a sign file, with frames that hold nothing but the planes."""

from stpsign._packer import make_packer
from stpsign._plan.sign import plan_sign
from stpsign._plan.tables import plan_tables
from stpsign._records import Schedule


def plain_packer(config):
    spec, layout = plan_sign(config)
    schedule = Schedule(slot_bytes=spec.wiring.size, data_offset=0, most_light=1, slices=None)
    frame_bytes = spec.rows.scan * spec.canvas.depth * spec.wiring.size
    tables = plan_tables(spec, layout, schedule)
    packer = make_packer(spec.canvas, tables.channels, bytearray(tables.padded_bytes))
    return spec, packer, frame_bytes

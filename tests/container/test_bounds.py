"""The decoder takes a file at each bound of the spec, and refuses one beyond it."""

from support import bounds

import texcodec

STATUSES = {
    texcodec.NotTxcError: bounds.NOT_TXC,
    texcodec.TruncatedError: bounds.TRUNCATED,
    texcodec.CorruptError: bounds.CORRUPT,
    texcodec.TooNewError: bounds.TOO_NEW,
    texcodec.LimitError: bounds.OVER_LIMIT,
}


def status_of(data):
    try:
        (texcodec.decode_material if texcodec.info(data).maps[0].name else texcodec.decode)(data)
    except tuple(STATUSES) as error:
        return STATUSES[type(error)]
    return bounds.OK


def test_every_bound_lies_where_the_spec_says():
    # What the C library alone cannot read, the package hands to its own readers.
    cases = [case for case in bounds.cases() if case[2] != bounds.UNSUPPORTED]
    wrong = {name: found for name, data, status in cases if (found := status_of(data)) != status}
    assert wrong == {}

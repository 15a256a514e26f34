#include "fields.h"

// A reader supplies the zeros that a writer trims, but not without end.
enum { MOST_TRIMMED = 8, NARROWEST = 1 << 24, COUNT_STEP = 2, COUNT_LIMIT = 120 };

bool txc_require(Fields *fields, bool condition) {
    return condition || txc_fail(fields->session, TXC_CORRUPT, fields->section_name);
}

static void shift_in_byte(Fields *fields) {
    txc_require(fields, fields->position < fields->bytes.size + MOST_TRIMMED);
    bool inside = fields->position < fields->bytes.size;
    fields->value = fields->value << 8 | (inside ? fields->bytes.data[fields->position] : 0);
    fields->width <<= 8;
    fields->position++;
}

Fields txc_open_fields(Session *session, Bytes bytes, const char *section_name) {
    Fields fields = {.session = session, .section_name = section_name, .bytes = bytes, .width = 1};
    for (int i = 0; i < 4; i++)
        shift_in_byte(&fields);
    return fields;
}

static bool read_bit(Fields *fields, uint64_t split) {
    bool bit = fields->value >= split;
    fields->value -= bit ? split : 0;
    fields->width = bit ? fields->width - split : split;
    while (fields->width < NARROWEST)
        shift_in_byte(fields);
    return bit;
}

// `seen` holds the counts less one.
static bool read_adaptive_bit(Fields *fields, uint8_t seen[2]) {
    bool bit = read_bit(fields, fields->width * (seen[0] + 1u) / (seen[0] + seen[1] + 2u));
    seen[bit] += COUNT_STEP;
    if (seen[0] + seen[1] + 2 > COUNT_LIMIT) {
        seen[0] >>= 1;
        seen[1] >>= 1;
    }
    return bit;
}

uint32_t txc_read_bits(Fields *fields, int count) {
    uint32_t value = 0;
    while (count--)
        value = value << 1 | read_bit(fields, fields->width >> 1);
    return value;
}

int txc_read_unsigned(Fields *fields, Field *field, int least, int most) {
    int length = 0;
    while (length < LONGEST_FIELD && read_adaptive_bit(fields, field->seen[length]))
        length++;
    int64_t value = ((int64_t)1 << length) + txc_read_bits(fields, length) - 1;
    txc_require(fields, least <= value && value <= most);
    return txc_is_ok(fields->session) ? (int)value : least;
}

int txc_read_signed(Fields *fields, Field *field, int most) {
    int size = txc_read_unsigned(fields, field, 0, most);
    return size && txc_read_bits(fields, 1) ? -size : size;
}

int txc_read_change(Fields *fields, Field *field, int last, int most) {
    int value = last + txc_read_signed(fields, field, 2 * most);
    return txc_require(fields, -most <= value && value <= most) ? value : 0;
}

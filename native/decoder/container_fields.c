// Reads flags, raw bits and Exp-Golomb integers from a section.
// Spec: spec/README.md "Fields".
#include "container_fields.h"

Fields txc_open_fields(Session *session, Bytes bytes, const char *section_name) {
    Fields fields = {.session = session, .section_name = section_name, .bytes = bytes};
    for (; fields.position < 4; fields.position++)
        fields.value =
            fields.value << 8 | (fields.position < bytes.size ? bytes.data[fields.position] : 0);
    fields.width = (uint64_t)1 << 32;
    return fields;
}

bool txc_read_flag(Fields *fields, Flag *flag) {
    bool bit = read_split(fields, split_for(flag, fields->width));
    update_flag(flag, bit);
    return bit;
}

uint32_t txc_read_bits(Fields *fields, int count) {
    uint32_t value = 0;
    while (count--)
        value = value << 1 | read_split(fields, fields->width >> 1);
    return value;
}

int txc_read_unsigned(Fields *fields, Field *field, int least, int most) {
    int length = 0;
    while (length < MAX_FIELD_BITS && txc_read_flag(fields, &field->longer[length]))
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

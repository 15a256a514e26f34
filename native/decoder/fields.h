// Integer fields from an adaptive binary arithmetic decoder.
//
// Every read takes the field's allowed range. A value outside it marks the file as corrupt, and
// from then on reads return their least value, so callers need only check once at the end.
#ifndef TXC_FIELDS_H
#define TXC_FIELDS_H

#include "frame.h"

enum { LONGEST_FIELD = 32 };

// What has been learnt about one name of field. Starts as zeros.
typedef struct {
    uint8_t seen[LONGEST_FIELD][2];
} Field;

typedef struct {
    Session *session;
    const char *section_name;
    Bytes bytes;
    size_t position;
    uint64_t value, width;
} Fields;

Fields txc_open_fields(Session *session, Bytes bytes, const char *section_name);
uint32_t txc_read_bits(Fields *fields, int count);
int txc_read_unsigned(Fields *fields, Field *field, int least, int most);
int txc_read_signed(Fields *fields, Field *field, int most);

// Adds a signed field to `last`. The sum may be at most `most` in size.
int txc_read_change(Fields *fields, Field *field, int last, int most);

// Marks the file as corrupt unless `condition` holds, which it returns.
bool txc_require(Fields *fields, bool condition);

#endif

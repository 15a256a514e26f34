// Writes the fields that decoder/container_fields.h reads.
#ifndef TXC_FIELD_WRITER_H
#define TXC_FIELD_WRITER_H

#include "../decoder/picture_tokens.h"

// Holds the range encoder's state. `bytes` has room for all that will be written.
typedef struct {
    uint8_t *bytes;
    size_t size;
    uint64_t low, width;
} Writer;

static inline Writer start_writing(uint8_t *bytes) {
    return (Writer){.bytes = bytes, .width = (uint64_t)1 << 32};
}

static inline void raise_low(Writer *writer, uint64_t amount) {
    writer->low += amount;
    for (size_t place = writer->size; writer->low >> 32 && ++writer->bytes[--place] == 0;)
        continue;
    writer->low &= UINT32_MAX;
}

static inline void narrow_to(Writer *writer, uint64_t start, uint64_t end) {
    raise_low(writer, start);
    for (writer->width = end - start; writer->width < MIN_RANGE; writer->width <<= 8) {
        writer->bytes[writer->size++] = (uint8_t)(writer->low >> 24);
        writer->low = writer->low << 8 & UINT32_MAX;
    }
}

static inline void write_split(Writer *writer, uint64_t split, bool bit) {
    narrow_to(writer, bit ? split : 0, bit ? writer->width : split);
}

static inline void write_bit_with(Writer *writer, uint32_t zero_probability, bool bit) {
    write_split(writer, (writer->width >> PROBABILITY_BITS) * zero_probability, bit);
}

static inline void write_flag(Writer *writer, Flag *flag, bool bit) {
    write_split(writer, split_for(flag, writer->width), bit);
    update_flag(flag, bit);
}

static inline void write_bits(Writer *writer, uint32_t value, int count) {
    while (count--)
        write_split(writer, writer->width >> 1, value >> count & 1);
}

static inline void write_symbol(Writer *writer, const uint16_t *cdf, int count, int symbol) {
    uint64_t unit = writer->width >> PROBABILITY_BITS;
    narrow_to(writer, symbol ? unit * cdf[symbol - 1] : 0,
              symbol == count - 1 ? writer->width : unit * cdf[symbol]);
}

static inline void write_index(Writer *writer, const uint16_t *cdf, int index) {
    int token = token_of(index);
    write_symbol(writer, cdf, TOKENS, token);
    write_bits(writer, (uint32_t)(index - first_index_of(token)), raw_bits_of(token));
}

static inline void write_unsigned(Writer *writer, Field *field, int value) {
    int length = floor_log2((uint64_t)value + 1);
    for (int place = 0; place <= length; place++)
        write_flag(writer, &field->longer[place], place < length);
    write_bits(writer, (uint32_t)value + 1, length);
}

static inline void write_signed(Writer *writer, Field *field, int value) {
    write_unsigned(writer, field, value < 0 ? -value : value);
    if (value)
        write_bits(writer, value < 0, 1);
}

// Ends the stream, and returns its length. One more byte always lies within the range, and the
// reader supplies zeros after it.
static inline size_t finish_writing(Writer *writer) {
    raise_low(writer, -writer->low % MIN_RANGE);
    writer->bytes[writer->size++] = (uint8_t)(writer->low >> 24);
    return writer->size;
}

#endif

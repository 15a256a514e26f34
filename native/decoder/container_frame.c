// Checks a file's header and checksums, and finds its sections.
// Spec: spec/README.md "Frame".
#include "container_frame.h"

#include <string.h>

static const uint8_t MAGIC[] = {0x89, 'T', 'X'};
static const uint32_t CRC32_POLYNOMIAL = 0xEDB88320;
enum {
    VERSION = 2,            // Of the format that this decoder reads.
    MAX_VARINT_BYTES = 6,   // With seven bits each, enough for any file.
    CRC8_POLYNOMIAL = 0x07, // x^8 + x^2 + x + 1, for the header.
    CRC32_BYTES = 4,
};
enum {
    COLOUR_TAG = 1, // Only the Python package reads it.
    PREVIEW_TAG = 15,
};

static uint8_t crc8(const uint8_t *data, size_t size) {
    uint8_t crc = 0;
    for (size_t i = 0; i < size; i++) {
        crc ^= data[i];
        for (int bit = 0; bit < 8; bit++)
            crc = (uint8_t)(crc << 1 ^ (crc & 0x80 ? CRC8_POLYNOMIAL : 0));
    }
    return crc;
}

// Returns the CRC-32 of the bytes. It takes four at a time: table n holds the remainder of a byte
// with n zero bytes after it.
static uint32_t crc32(const uint8_t *data, size_t size) {
    enum {
        BYTES = 256,
        AT_ONCE = 4,
    };
    uint32_t tables[AT_ONCE][BYTES], crc = UINT32_MAX;
    for (uint32_t byte = 0; byte < BYTES; byte++) {
        uint32_t remainder = byte;
        for (int bit = 0; bit < 8; bit++)
            remainder = remainder >> 1 ^ (remainder & 1 ? CRC32_POLYNOMIAL : 0);
        tables[0][byte] = remainder;
    }
    for (int n = 1; n < AT_ONCE; n++)
        for (int byte = 0; byte < BYTES; byte++)
            tables[n][byte] = tables[n - 1][byte] >> 8 ^ tables[0][tables[n - 1][byte] % BYTES];
    for (; size >= AT_ONCE; size -= AT_ONCE, data += AT_ONCE)
        crc = tables[3][(crc ^ data[0]) % BYTES] ^ tables[2][(crc >> 8 ^ data[1]) % BYTES] ^
              tables[1][(crc >> 16 ^ data[2]) % BYTES] ^ tables[0][crc >> 24 ^ data[3]];
    for (; size; size--)
        crc = crc >> 8 ^ tables[0][(crc ^ *data++) % BYTES];
    return ~crc;
}

static bool checksum_fails(uint32_t computed, uint32_t stored) {
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    stored = computed; // A fuzzer could never get past a checksum.
#endif
    return computed != stored;
}

bool txc_take_varint(Bytes *bytes, uint64_t *value) {
    *value = 0;
    for (int count = 0; count < MAX_VARINT_BYTES && bytes->size; count++) {
        uint8_t byte = *bytes->data++;
        bytes->size--;
        *value |= (uint64_t)(byte & 0x7F) << 7 * count;
        if (byte < 0x80)
            return true;
    }
    return false;
}

// Checks the header. Gives the length that it states, and all the bytes after it as `body`.
static bool read_header(Session *session, Bytes file, uint64_t *length, Bytes *body) {
    size_t magic_size = file.size < sizeof MAGIC ? file.size : sizeof MAGIC;
    if (!file.size || memcmp(file.data, MAGIC, magic_size))
        return txc_fail(session, TXC_NOT_TXC, "magic");
    if (file.size <= sizeof MAGIC)
        return txc_fail(session, TXC_TRUNCATED, "header");
    uint8_t version = file.data[sizeof MAGIC];
    Bytes rest = {file.data + sizeof MAGIC + 1, file.size - sizeof MAGIC - 1};
    if (!txc_take_varint(&rest, length) || !rest.size)
        return txc_fail(session, rest.size ? TXC_CORRUPT : TXC_TRUNCATED, "header");
    // The header has its own check, so that damage there is not taken for a short or newer file.
    if (checksum_fails(crc8(file.data, file.size - rest.size), rest.data[0]) || !version)
        return txc_fail(session, TXC_CORRUPT, "header");
    if (version > VERSION)
        return txc_fail(session, TXC_TOO_NEW, "version");
    *body = (Bytes){rest.data + 1, rest.size - 1};
    return true;
}

static bool read_body(Session *session, Bytes file, Bytes *body) {
    uint64_t length = 0;
    if (!read_header(session, file, &length, body))
        return false;
    if (body->size != length + CRC32_BYTES)
        return txc_fail(session, body->size > length + CRC32_BYTES ? TXC_CORRUPT : TXC_TRUNCATED,
                        "length");
    uint32_t stored = 0;
    for (size_t i = file.size - CRC32_BYTES; i < file.size; i++)
        stored = stored << 8 | file.data[i];
    if (checksum_fails(crc32(file.data, file.size - CRC32_BYTES), stored))
        return txc_fail(session, TXC_CORRUPT, "checksum");
    body->size = (size_t)length;
    return file.data[sizeof MAGIC] == VERSION || txc_fail(session, TXC_UNSUPPORTED, "format 1");
}

bool txc_read_head(Session *session, Bytes head, Bytes *preview) {
    uint64_t body_length = 0, tag = 0, length = 0;
    Bytes body = {0};
    *preview = (Bytes){0};
    if (!read_header(session, head, &body_length, &body))
        return false;
    if (!txc_take_varint(&body, &tag) || !txc_take_varint(&body, &length))
        return txc_fail(session, body.size ? TXC_CORRUPT : TXC_TRUNCATED, "section length");
    if (tag != PREVIEW_TAG || head.data[sizeof MAGIC] != VERSION)
        return true;
    if (length > body_length)
        return txc_fail(session, TXC_CORRUPT, "section length");
    if (length > body.size)
        return txc_fail(session, TXC_TRUNCATED, "preview");
    *preview = (Bytes){body.data, (size_t)length};
    return true;
}

bool txc_read_frame(Session *session, Bytes file, Bytes sections[SECTION_KINDS]) {
    Bytes body = {0};
    memset(sections, 0, SECTION_KINDS * sizeof(Bytes));
    if (!read_body(session, file, &body))
        return false;
    while (body.size) {
        uint64_t tag, length;
        if (!txc_take_varint(&body, &tag) || !txc_take_varint(&body, &length) || length > body.size)
            return txc_fail(session, TXC_CORRUPT, "section length");
        if (tag % 2 == 0 && tag / 2 >= REQUIRED_KINDS)
            return txc_fail(session, TXC_TOO_NEW, "section");
        uint64_t kind = tag % 2 ? REQUIRED_KINDS + tag / 2 - 1 : tag / 2;
        if (tag != COLOUR_TAG && kind < SECTION_KINDS) {
            if (sections[kind].data)
                return txc_fail(session, TXC_CORRUPT, "section count");
            sections[kind] = (Bytes){body.data, (size_t)length};
        }
        body = (Bytes){body.data + length, body.size - (size_t)length};
    }
    return sections[SECTION_IMAGE].data || txc_fail(session, TXC_CORRUPT, "section count");
}

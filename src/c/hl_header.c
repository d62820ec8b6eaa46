/* A packet's header: the sync byte, and three nibbles in the (8,4) code that hold the code and the length. */
#include "hl_wire.h"

enum { SYNC = 0x17, MOST_FLIPS_IN_SYNC = 2, SHORTEST_BODY = 5, NIBBLES = 3 };

static const uint8_t codewords[16] = {0x00, 0x71, 0xE2, 0x93, 0xD4, 0xA5, 0x36, 0x47,
                                      0xB8, 0xC9, 0x5A, 0x2B, 0x6C, 0x1D, 0x8E, 0xFF};

static uint8_t count_bits(uint8_t bits)
{
    uint8_t count = 0;
    for (; bits != 0; bits &= (uint8_t)(bits - 1)) {
        count++;
    }

    return count;
}

/* Returns the nibble whose codeword is at most one flip away, or 16 if there is none. */
static uint8_t nearest_nibble(uint8_t byte)
{
    uint8_t nibble = 0;
    for (; nibble < sizeof codewords; nibble++) {
        uint8_t flipped = byte ^ codewords[nibble];
        if ((flipped & (uint8_t)(flipped - 1)) == 0) {
            break;
        }
    }

    return nibble;
}

void hl_header_write(const hl_header *header, uint8_t *bytes)
{
    /* The lowest bit of the first nibble is the length's ninth, which this end never needs. */
    bytes[0] = SYNC;
    bytes[1] = codewords[header->code << 1];
    bytes[2] = codewords[header->body_length >> 4];
    bytes[3] = codewords[header->body_length & 0x0F];
}

bool hl_header_read(hl_header *header, const uint8_t *bytes, uint8_t most_flips)
{
    uint8_t flips = count_bits(bytes[0] ^ SYNC);
    if (flips > MOST_FLIPS_IN_SYNC) {
        return false;
    }

    uint16_t bits = 0;
    for (uint8_t index = 1; index <= NIBBLES; index++) {
        uint8_t nibble = nearest_nibble(bytes[index]);
        if (nibble == sizeof codewords) {
            return false;
        }

        if (bytes[index] != codewords[nibble]) {
            flips++;
        }

        bits = (uint16_t)(bits << 4 | nibble);
    }

    uint8_t code = (uint8_t)(bits >> 9);
    uint16_t body_length = bits & 0x1FFU;
    if (flips > most_flips || code > HL_STRONGEST_CODE || body_length < SHORTEST_BODY || body_length > HL_MAX_PACKET) {
        return false;
    }

    uint16_t coded_length = hl_coded_length(code, (uint8_t)body_length);
    if (coded_length > HL_MAX_PACKET) {
        return false;
    }

    header->code = code;
    header->body_length = (uint8_t)body_length;
    header->coded_length = (uint8_t)coded_length;
    return true;
}

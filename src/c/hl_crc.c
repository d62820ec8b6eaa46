/* CRC-32C, a bit at a time, since a table would take 1 KB. */
#include "hl_wire.h"

#define POLYNOMIAL UINT32_C(0x82F63B78)

/* The CRC of any bytes that end with their own CRC. */
#define RESIDUE UINT32_C(0x48674BC7)

uint32_t hl_crc(uint32_t crc, const uint8_t *bytes, uint8_t length)
{
    crc = ~crc;
    for (; length > 0; length--) {
        crc ^= *bytes++;
        for (uint8_t bit = 0; bit < 8; bit++) {
            uint8_t carry = (uint8_t)crc & 1U;
            crc >>= 1;
            if (carry) {
                crc ^= POLYNOMIAL;
            }
        }
    }

    return ~crc;
}

void hl_crc_write(uint32_t seed, uint8_t *body, uint8_t length)
{
    uint8_t covered = (uint8_t)(length - HL_CRC_LENGTH);
    hl_put32(body + covered, hl_crc(seed, body, covered));
}

bool hl_crc_matches(uint32_t seed, const uint8_t *body, uint8_t length)
{
    return hl_crc(seed, body, length) == RESIDUE;
}

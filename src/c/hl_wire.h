/* The bytes of one packet, as docs/internals/link-format.md gives them. Nothing here knows of connections. */
#ifndef HL_WIRE_H
#define HL_WIRE_H

#include "hamming_link.h"

/* avr-gcc would inline these into their callers, which takes more flash. */
#ifdef __AVR__
#define HL_OUT_OF_LINE __attribute__((noinline))
#else
#define HL_OUT_OF_LINE
#endif

enum { HL_NO_CODE = 0, HL_STRONGEST_CODE = 6, HL_CRC_LENGTH = 4 };

static inline uint16_t hl_get16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] | (unsigned)bytes[1] << 8);
}

static inline void hl_put16(uint8_t *bytes, uint16_t value)
{
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
}

static inline void hl_put32(uint8_t *bytes, uint32_t value)
{
    hl_put16(bytes, (uint16_t)value);
    hl_put16(bytes + 2, (uint16_t)(value >> 16));
}

static inline uint16_t hl_min(uint16_t first, uint16_t second)
{
    return first < second ? first : second;
}

static inline uint16_t hl_max(uint16_t first, uint16_t second)
{
    return first > second ? first : second;
}

/* hl_crc.c */

/* Continues a CRC-32C. That of no bytes is 0. */
uint32_t hl_crc(uint32_t crc, const uint8_t *bytes, uint8_t length);

/* Fills in the last four bytes of a body. The seed is the CRC of the twelve bytes that are not sent. */
void hl_crc_write(uint32_t seed, uint8_t *body, uint8_t length);

bool hl_crc_matches(uint32_t seed, const uint8_t *body, uint8_t length);

/* hl_code.c */

uint16_t hl_coded_length(uint8_t code, uint8_t body_length);

void hl_add_parity(const hl_header *header, uint8_t *body);

/* Returns about how many bytes were damaged. */
uint8_t hl_correct(const hl_header *header, uint8_t *body);

/* hl_header.c */

void hl_header_write(const hl_header *header, uint8_t *bytes);

/* Changes nothing and returns false if the bytes are no header, or if the packet is too long for this end. */
bool hl_header_read(hl_header *header, const uint8_t *bytes, uint8_t most_flips);

/* hl_reader.c */

/* What hl_reader_add returns. */
enum {
    HL_READ_NOTHING,
    HL_READ_STRAY,      /* The first of the last four bytes belongs to no packet. */
    HL_READ_DUE_HEADER, /* A header came right after a packet, which therefore had its full length. */
    HL_READ_PACKET      /* The reader's header and body hold a packet, which is not yet corrected. */
};

uint8_t hl_reader_add(hl_reader *reader, uint8_t byte, uint16_t now, uint16_t pause_ms);

/* Whether the last byte seems to be part of a packet, and not noise on an idle wire. */
bool hl_reader_hears_packet(const hl_reader *reader);

#endif

#include "forge.h"

#include <string.h>

enum { LONGEST_HELLO = 36, SEED_LENGTH = 12 };

void forge_packet(hl_link *link, const uint8_t *fields, size_t length, uint32_t now_ms)
{
    bool is_hello = fields[0] == HL_HELLO_MARK;
    uint8_t seed[SEED_LENGTH] = {0};
    if (!is_hello) {
        memcpy(seed, link->peer.id, HL_ID_LENGTH);
        memcpy(seed + HL_ID_LENGTH, link->settings.id, HL_ID_LENGTH);
    }

    hl_header header = {.code = is_hello ? HL_STRONGEST_CODE : HL_NO_CODE};
    header.body_length = (uint8_t)hl_min((uint16_t)(length + HL_CRC_LENGTH), is_hello ? LONGEST_HELLO : HL_MAX_PACKET);
    header.coded_length = (uint8_t)hl_coded_length(header.code, header.body_length);

    uint8_t packet[HL_HEADER_LENGTH + HL_MAX_PACKET];
    uint8_t *body = packet + HL_HEADER_LENGTH;
    hl_header_write(&header, packet);
    memcpy(body, fields, header.body_length - (size_t)HL_CRC_LENGTH);
    hl_crc_write(hl_crc(0, seed, sizeof seed), body, header.body_length);
    hl_add_parity(&header, body);
    for (int index = 0; index < HL_HEADER_LENGTH + header.coded_length; index++) {
        hl_input(link, packet[index], now_ms);
    }
}

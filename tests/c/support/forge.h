/* Makes packets that a sound peer would not send. */
#ifndef FORGE_H
#define FORGE_H

#include "hl_connection.h"

/*
 * Gives the link a packet with these fields, under the CRC that it expects while its offsets are below 32,768.
 * It is a hello if it starts as one. Fields that would not fit a packet are left out.
 */
void forge_packet(hl_link *link, const uint8_t *fields, size_t length, uint32_t now_ms);

#endif

/* Finds the peer, and notices when it restarts. The rules are those of "Hello" in docs/internals/link-format.md. */
#include "hl_connection.h"

#include <string.h>

/* Where the fields of a hello are. */
enum {
    AT_TEST_BYTES = 1,
    AT_VERSION = 7,
    AT_ID = 8,
    AT_ECHO = 12,
    AT_FLAGS = 16,
    AT_ADDRESS = 17,
    AT_MAX_PACKET = 18,
    AT_MAX_MESSAGE = 20
};

enum { MODE_BITS = 0x03, SAYS_CONNECTED = 0x04, SAYS_SPOILED = 0x08 };

enum { PROTOCOL_VERSION = 1, LEAST_MAX_PACKET = 64, REPEATS_THAT_PROVE_SPOILING = 4 };

/* Where a line swallows test bytes, the id moves up into their place. So it must last until they are seen to repeat. */
enum { HELLOS_PER_ID = 2 * REPEATS_THAT_PROVE_SPOILING };

/* The CRC-32C of the twelve zeros that stand before a hello. */
#define HELLO_SEED UINT32_C(0x2B60B55D)

static const uint8_t opening[] = {HL_HELLO_MARK, 0x0D, 0x0A, 0x13, 0x11, 0xFF, 0x00, PROTOCOL_VERSION};

HL_OUT_OF_LINE static bool is_zero(const uint8_t *id)
{
    return (id[0] | id[1] | id[2] | id[3]) == 0;
}

static bool is_same(const uint8_t *id, const uint8_t *other)
{
    return memcmp(id, other, HL_ID_LENGTH) == 0;
}

void hl_renew_id(hl_settings *settings, uint8_t salt)
{
    /* Counters differ in their low bytes, so the salt goes in the highest, where it cannot make two of them equal. */
    settings->id[HL_ID_LENGTH - 1] ^= salt;

    /* A CRC permutes four bytes, so ids that differ stay different. From a seed of 0, FFFFFFFF would map to itself. */
    do {
        hl_put32(settings->id, hl_crc(HELLO_SEED, settings->id, HL_ID_LENGTH));
    } while (is_zero(settings->id));
}

/* No peer can connect before it is echoed, so until somebody is heard the id is free to change. */
static void renew_id_if_unheard(hl_link *link, uint8_t salt)
{
    if (is_zero(link->peer.id) && link->failure == HL_OK) {
        hl_renew_id(&link->settings, salt);
    }
}

void hl_write_hello(hl_link *link)
{
    /* A peer with the same id would take this end's hellos for its own echo. */
    uint8_t earlier_hellos = (uint8_t)(link->schedule.retries - 1);
    if (earlier_hellos % HELLOS_PER_ID == 0) {
        renew_id_if_unheard(link, (uint8_t)link->now);
    }

    uint8_t flags = hl_mode_of(link);
    if (link->peer.is_connected) {
        flags |= SAYS_CONNECTED;
    }

    if (link->line_test.repeats == REPEATS_THAT_PROVE_SPOILING) {
        flags |= SAYS_SPOILED;
    }

    uint8_t *body = hl_body_to_send(link);
    memcpy(body, opening, sizeof opening);
    memcpy(body + AT_ID, link->settings.id, HL_ID_LENGTH);
    memcpy(body + AT_ECHO, link->peer.id, HL_ID_LENGTH);
    body[AT_FLAGS] = flags;
    body[AT_ADDRESS] = 0;
    hl_put16(body + AT_MAX_PACKET, HL_MAX_PACKET);
    hl_put32(body + AT_MAX_MESSAGE, HL_MAX_MESSAGE);
    hl_crc_write(HELLO_SEED, body, HL_HELLO_LENGTH);
}

bool hl_test_line(hl_link *link, const uint8_t *body)
{
    hl_line_test *test = &link->line_test;
    const uint8_t *heard = body + AT_TEST_BYTES;
    if (memcmp(heard, opening + AT_TEST_BYTES, HL_TEST_LENGTH) == 0) {
        test->has_heard_intact = true;
        return true;
    }

    /* Noise does not change them in the same way time after time, unless it is given days of hellos to try on. */
    if (!test->has_heard_intact) {
        test->repeats = memcmp(heard, test->last_heard, HL_TEST_LENGTH) == 0 ? (uint8_t)(test->repeats + 1) : 1;
        memcpy(test->last_heard, heard, HL_TEST_LENGTH);
        if (test->repeats == REPEATS_THAT_PROVE_SPOILING) {
            hl_fail(link, HL_LINE_SPOILS_BYTES, HL_FAREWELLS);
        }
    }

    return false;
}

static void accept_or_refuse(hl_link *link, const uint8_t *hello)
{
    uint8_t mode = hl_mode_of(link);
    uint8_t wanted_mode = mode == HL_FULL_DUPLEX ? mode : (uint8_t)(HL_PRIMARY + HL_SECONDARY - mode);
    uint16_t max_packet = hl_get16(hello + AT_MAX_PACKET);
    uint16_t max_message = hl_get16(hello + AT_MAX_MESSAGE + 2) != 0 ? UINT16_MAX : hl_get16(hello + AT_MAX_MESSAGE);

    if (hello[AT_VERSION] != PROTOCOL_VERSION) {
        hl_fail(link, HL_WRONG_VERSION, HL_FAREWELLS);
    } else if ((hello[AT_FLAGS] & MODE_BITS) != wanted_mode) {
        hl_fail(link, HL_WRONG_MODE, HL_FAREWELLS);
    } else if (max_packet < LEAST_MAX_PACKET || max_message == 0) {
        hl_fail(link, HL_PROTOCOL_VIOLATION, HL_FAREWELLS);
    } else {
        link->peer.is_connected = true;
        link->peer.max_packet = (uint8_t)hl_min(max_packet, HL_MAX_PACKET);
        link->peer.max_message = hl_min(max_message, HL_MAX_MESSAGE);
        link->schedule.owes_probe = true;
    }
}

static void hear_peer(hl_link *link, const uint8_t *hello)
{
    bool echoes_this_end = is_same(hello + AT_ECHO, link->settings.id);
    if (link->peer.is_connected) {
        if (echoes_this_end && !is_same(hello + AT_ID, link->peer.id)) {
            hl_fail(link, HL_PEER_RESTARTED, 0);
        }
    } else {
        /* A peer connects only after this end has echoed it. So this one is connected to an earlier start. */
        if (echoes_this_end && (hello[AT_FLAGS] & SAYS_CONNECTED) && !is_same(hello + AT_ID, link->peer.id)) {
            hl_renew_id(&link->settings, 0);
            echoes_this_end = false;
        }

        memcpy(link->peer.id, hello + AT_ID, HL_ID_LENGTH);
        link->schedule.turn = HL_TURN_OFFERED;
        link->schedule.retries = 0;
        if (hello[AT_VERSION] == PROTOCOL_VERSION && (hello[AT_FLAGS] & SAYS_SPOILED)) {
            hl_fail(link, HL_LINE_SPOILS_BYTES, 0);
        } else if (echoes_this_end) {
            accept_or_refuse(link, hello);
        }
    }

    link->schedule.owes_hello = !link->peer.is_connected || !(hello[AT_FLAGS] & SAYS_CONNECTED);
}

/*
 * In full duplex there is seldom an echo, so this is likely a device with the same settings. The two hear each other
 * at different times by their own clocks, and so take different ids. An end that cannot change lets the other hear it.
 */
static void hear_own_id(hl_link *link, const uint8_t *hello)
{
    renew_id_if_unheard(link, (uint8_t)link->now);

    /* Two links in one program share a clock, but not an address. */
    uintptr_t address = (uintptr_t)link;
    renew_id_if_unheard(link, (uint8_t)(address + (address >> 8)));
    if (link->peer.is_connected && !(hello[AT_FLAGS] & SAYS_CONNECTED)) {
        link->schedule.owes_hello = true;
    }
}

bool hl_read_hello(hl_link *link, const uint8_t *body, uint8_t length, bool had_test_bytes)
{
    if (!hl_crc_matches(HELLO_SEED, body, length)) {
        return false;
    }

    if (is_same(body + AT_ID, link->settings.id)) {
        if (!hl_is_shared(link) && had_test_bytes) {
            hear_own_id(link, body);
        }
    } else if (!is_zero(body + AT_ID) && (body[AT_ADDRESS] == 0 || body[AT_VERSION] != PROTOCOL_VERSION)) {
        link->line_test.has_passed |= had_test_bytes;
        if (link->line_test.has_passed) {
            hear_peer(link, body);
        }
    }

    return true;
}

/* The calls that face the program. Those that face the line are in hl_line.c. */
#include "hl_connection.h"

#include <string.h>

enum { DEFAULT_TIMEOUT_SECONDS = 30, SLOWEST_BAUD_RATE = 300 };

/* A secondary cannot speak unasked, so a primary with neither a keep-alive nor a timeout still polls this often. */
enum { ENDLESS_POLL_SECONDS = 60 };

/* A pause is 16 bytes of 10 bits, and a second has 1,000 ms. */
#define PAUSE_MS_AT_ONE_BAUD UINT32_C(160000)

void hl_init(hl_link *link, const hl_config *config)
{
    hl_settings *settings = &link->settings;
    hl_put32(settings->id, config->boot_id);
    settings->mode = (uint8_t)config->mode;
    settings->timeout_seconds = config->timeout_seconds == 0 ? DEFAULT_TIMEOUT_SECONDS : config->timeout_seconds;
    settings->keep_alive_seconds = config->keep_alive_seconds;
    if (hl_mode_of(link) == HL_PRIMARY) {
        bool is_endless = settings->keep_alive_seconds == HL_NEVER && settings->timeout_seconds == HL_NEVER;
        uint16_t longest = is_endless ? ENDLESS_POLL_SECONDS : settings->timeout_seconds / 2;
        settings->keep_alive_seconds = hl_min(settings->keep_alive_seconds, longest);
    }

#if HL_COUNTERS
    memset(&link->counters, 0, sizeof link->counters);
#endif

    uint32_t baud_rate = config->baud_rate < SLOWEST_BAUD_RATE ? SLOWEST_BAUD_RATE : config->baud_rate;
    settings->pause_ms = (uint16_t)(PAUSE_MS_AT_ONE_BAUD / baud_rate + 1);
    hl_reconnect(link);
}

void hl_reconnect(hl_link *link)
{
    memset((uint8_t *)link + offsetof(hl_link, failure), 0, sizeof *link - offsetof(hl_link, failure));
    hl_renew_id(&link->settings, link->settings.mode);
    link->schedule.round_trip_ms =
        (uint16_t)(HL_FIRST_ROUND_TRIP_MS + HL_PAUSES_IN_FIRST_ROUND_TRIP * link->settings.pause_ms);
    link->schedule.owes_hello = !hl_is_shared(link);
    if (hl_mode_of(link) != link->settings.mode) {
        link->failure = HL_WRONG_MODE;
    }
}

hl_status hl_state(const hl_link *link)
{
    /* A refusal shows only when it has been sent, so that a program that reconnects at once does not cut it short. */
    bool is_connecting = !link->peer.is_connected && (link->failure == HL_OK || link->schedule.farewells > 0);
    return is_connecting ? HL_CONNECTING : (hl_status)link->failure;
}

/* Returns the status while the link is up, and otherwise why it is not. */
static hl_status state_or(const hl_link *link, hl_status status)
{
    hl_status state = hl_state(link);
    return state == HL_OK ? status : state;
}

hl_status hl_send(hl_link *link, const void *message, size_t length)
{
    hl_status state = hl_state(link);
    if (state != HL_OK) {
        return state;
    }

    if (link->sender.is_completed) {
        return HL_END;
    }

    if (length > link->peer.max_message) {
        return HL_TOO_LONG;
    }

    return hl_sender_add(&link->sender, (uint16_t)(length + 1), message, (uint16_t)length) ? HL_OK : HL_WAIT;
}

size_t hl_room(const hl_link *link)
{
    if (hl_state(link) != HL_OK || link->sender.is_completed) {
        return 0;
    }

    return hl_min(hl_sender_room(&link->sender), link->peer.max_message);
}

hl_status hl_receive(hl_link *link, void *buffer, size_t capacity, size_t *length)
{
    hl_status status = hl_receiver_take(&link->receiver, buffer, capacity, length);
    if (status == HL_OK) {
        /* The peer may be waiting for the room. */
        link->schedule.owes_ack = true;
    } else if (status == HL_PROTOCOL_VIOLATION) {
        hl_fail(link, HL_PROTOCOL_VIOLATION, HL_FAREWELLS);
    } else if (status == HL_END && !link->has_reported_end) {
        link->has_reported_end = true;
    } else if (status != HL_TOO_LONG) {
        return state_or(link, status);
    }

    return status;
}

hl_status hl_flush(const hl_link *link)
{
    if (link->peer.is_connected && link->sender.buffer.length == 0) {
        return HL_OK;
    }

    return state_or(link, HL_WAIT);
}

hl_status hl_complete(hl_link *link)
{
    if (hl_state(link) == HL_OK && !link->sender.is_completed) {
        link->sender.is_completed = hl_sender_add(&link->sender, HL_END_MARKER, NULL, 0);
    }

    return link->sender.is_completed ? hl_flush(link) : state_or(link, HL_WAIT);
}

hl_status hl_close(hl_link *link)
{
    if (link->failure == HL_OK) {
        hl_fail(link, HL_CLOSED, link->peer.is_connected ? HL_FAREWELLS : 0);
    }

    return link->schedule.farewells > 0 || link->writer.written < link->writer.length ? HL_WAIT : HL_OK;
}

size_t hl_max_message(const hl_link *link)
{
    return link->peer.max_message;
}

size_t hl_unconfirmed(const hl_link *link)
{
    return hl_sender_unconfirmed(&link->sender);
}

#if HL_COUNTERS
const hl_counters *hl_get_counters(const hl_link *link)
{
    return &link->counters;
}
#endif

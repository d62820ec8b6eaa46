/* Counts whole seconds: how long an idle end may rest, and how long the peer may be silent or confirm nothing. */
#include "hl_connection.h"

enum {
    SECOND_MS = 1000,

    /* An outage can begin a second after the last sign of life, and it takes a retry or two to see it end. */
    GRACE_SECONDS = 3,

    /* Those take longer on a distant or slow line. So add eight round trips, and the time of 500 or 1,000 bytes. */
    ROUND_TRIP_MS_PER_GRACE_SECOND = 128,
    PAUSE_MS_PER_GRACE_SECOND = 32,
    SHARED_PAUSE_MS_PER_GRACE_SECOND = 16
};

HL_OUT_OF_LINE void hl_fail(hl_link *link, uint8_t failure, uint8_t farewells)
{
    if (link->failure == HL_OK) {
        link->failure = failure;
        link->schedule.farewells = farewells;
    } else if (farewells == 0) {
        link->schedule.farewells = 0;
    }
}

void hl_note_sign_of_life(hl_link *link)
{
    link->timeout.silent_seconds = 0;
    link->timeout.rest_seconds = link->settings.keep_alive_seconds;
}

bool hl_is_resting(const hl_link *link)
{
    /* A secondary's hand-over is answered only by the next poll. */
    bool is_owed_answer = link->schedule.awaits_answer && hl_mode_of(link) != HL_SECONDARY;
    return link->timeout.rest_seconds > 0 && link->sender.buffer.length == 0 && !is_owed_answer &&
           link->failure == HL_OK;
}

HL_OUT_OF_LINE static bool is_past_timeout(const hl_link *link, uint16_t seconds)
{
    uint8_t pause_ms_per_second = hl_is_shared(link) ? SHARED_PAUSE_MS_PER_GRACE_SECOND : PAUSE_MS_PER_GRACE_SECOND;
    uint8_t grace = (uint8_t)(GRACE_SECONDS + link->schedule.round_trip_ms / ROUND_TRIP_MS_PER_GRACE_SECOND +
                              link->settings.pause_ms / pause_ms_per_second);
    return seconds >= grace && (uint16_t)(seconds - grace) >= link->settings.timeout_seconds;
}

/* A line can pass probes and never the next data, as when it swallows a byte that the handshake does not test. */
static void count_stalled_second(hl_link *link)
{
    bool has_peer_answered = link->timeout.silent_seconds == 0;
    if (has_peer_answered && link->sender.sent > 0) {
        if (is_past_timeout(link, link->sender.stalled_seconds)) {
            hl_fail(link, HL_TIMED_OUT, HL_FAREWELLS);
        }

        link->sender.stalled_seconds++;
    }
}

static void count_silent_second(hl_link *link)
{
    if (is_past_timeout(link, link->timeout.silent_seconds)) {
        hl_fail(link, HL_TIMED_OUT, 0);
    }

    link->timeout.silent_seconds++;
}

void hl_watch_timeout(hl_link *link, uint32_t now_ms)
{
    hl_timeout *timeout = &link->timeout;
    uint32_t elapsed = now_ms - timeout->second_began_at;
    if (elapsed < SECOND_MS) {
        return;
    }

    uint32_t seconds = elapsed / SECOND_MS;
    timeout->second_began_at = now_ms - elapsed % SECOND_MS;
    if (timeout->rest_seconds != HL_NEVER) {
        timeout->rest_seconds = seconds < timeout->rest_seconds ? (uint16_t)(timeout->rest_seconds - seconds) : 0;
    }

    /* However long the program left the link alone, that counts as one second, since the peer could not be heard. */
    if (link->peer.is_connected && !hl_is_resting(link)) {
        count_stalled_second(link);
        count_silent_second(link);
    }
}

uint32_t hl_ms_to_next_count(const hl_link *link, uint32_t now_ms)
{
    bool has_ended = link->failure != HL_OK && link->schedule.farewells == 0;
    uint32_t seconds = hl_is_resting(link) ? link->timeout.rest_seconds : 1;
    if (!link->peer.is_connected || has_ended || seconds == HL_NEVER) {
        return HL_FOREVER;
    }

    uint32_t elapsed = now_ms - link->timeout.second_began_at;
    return elapsed < seconds * SECOND_MS ? seconds * SECOND_MS - elapsed : 0;
}

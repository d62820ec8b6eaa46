/*
 * Decides what to send and when: the timers, and the turns on a shared wire.
 *
 * Data is sent again only when an acknowledgement shows that it was lost. A timer sends nothing but a probe, to draw
 * such an acknowledgement, so one that runs out early costs little.
 */
#include "hl_connection.h"

enum {
    SECOND_MS = 1000,
    KEEP_ALIVE_MS = 1000,
    LONGEST_PATIENCE_MS = 1000,
    LONGEST_ROUND_TRIP_MS = 2000,

    /* How often an idle primary offers the turn, and how often a sender with no room asks for some. */
    LONGEST_POLL_MS = 100,

    /* Taking back a turn too early garbles the answer. So allow for 64 bytes in the port, and for a PC's timers. */
    PAUSES_IN_PORT = 4,
    TURN_MARGIN_MS = 10,

    /* To a connected end, a hello gives no turn, since it may have been inside the data of a longer packet. */
    QUIET_BEFORE_HELLO_MS = 50,

    /* A secondary that has restarted can read only a hello, so one in this many retries is a hello. */
    RETRIES_PER_HELLO = 4,

    /* An outage can begin a keep-alive after the last sign of life, and it takes a probe or two to see it end. */
    GRACE_SECONDS = 3,

    /* On a slow line those probes take long. A pause is the time of 16 bytes, so this adds that of 500 bytes. */
    PAUSE_MS_PER_GRACE_SECOND = 32
};

void hl_fail(hl_link *link, uint8_t failure, uint8_t farewells)
{
    if (link->failure == HL_OK) {
        link->failure = failure;
        link->schedule.farewells = farewells;
    } else if (farewells == 0) {
        link->schedule.farewells = 0;
    }
}

static bool is_past_timeout(const hl_link *link, uint16_t seconds)
{
    uint8_t grace = (uint8_t)(GRACE_SECONDS + link->settings.pause_ms / PAUSE_MS_PER_GRACE_SECOND);
    return seconds >= grace && (uint16_t)(seconds - grace) >= link->settings.timeout_seconds;
}

/* A line can pass probes and never the next data, as when it swallows a byte that the handshake does not test. */
static void count_stalled_second(hl_link *link)
{
    bool has_peer_answered = link->schedule.silent_seconds == 0;
    if (has_peer_answered && link->sender.sent > 0) {
        if (is_past_timeout(link, link->sender.stalled_seconds)) {
            hl_fail(link, HL_TIMED_OUT, HL_FAREWELLS);
        }

        link->sender.stalled_seconds++;
    }
}

static void count_silent_second(hl_link *link)
{
    if (is_past_timeout(link, link->schedule.silent_seconds)) {
        hl_fail(link, HL_TIMED_OUT, 0);
    }

    link->schedule.silent_seconds++;
}

void hl_watch_timeout(hl_link *link)
{
    uint16_t elapsed = (uint16_t)(link->now - link->schedule.second_began_at);
    if (!link->peer.is_connected || elapsed < SECOND_MS) {
        return;
    }

    /* However long the program left the link alone, that counts as one second, since the peer could not be heard. */
    link->schedule.second_began_at = (uint16_t)(link->now - elapsed % SECOND_MS);
    count_stalled_second(link);
    count_silent_second(link);
}

static uint16_t quiet_ms(const hl_link *link)
{
    return (uint16_t)(link->now - link->schedule.busy_at);
}

static bool is_answer_overdue(const hl_link *link)
{
    uint16_t round_trip = link->schedule.round_trip_ms;
    uint16_t patience = (uint16_t)(round_trip + round_trip / 4);

    /* It doubles at every other retry. */
    for (uint8_t doublings = link->schedule.retries / 2; doublings > 0 && patience < LONGEST_PATIENCE_MS; doublings--) {
        patience = hl_min((uint16_t)(2 * patience), LONGEST_PATIENCE_MS);
    }

    /* The time of the bytes comes on top, since on a slow line it alone can pass the longest patience. */
    patience = (uint16_t)(patience + link->settings.pause_ms);
    if (hl_is_shared(link)) {
        patience = (uint16_t)(patience + PAUSES_IN_PORT * link->settings.pause_ms + TURN_MARGIN_MS);
    }

    /* Two ends that start together must not go on colliding. */
    if (link->settings.mode == HL_SECONDARY) {
        patience = (uint16_t)(2 * patience);
    }

    return quiet_ms(link) > patience;
}

static bool is_probe_due(const hl_link *link)
{
    if (link->schedule.owes_probe || link->settings.mode == HL_SECONDARY) {
        return true;
    }

    if (link->settings.mode == HL_PRIMARY) {
        return quiet_ms(link) >= link->schedule.poll_ms;
    }

    if (link->schedule.awaits_answer) {
        return is_answer_overdue(link);
    }

    return quiet_ms(link) >= (link->sender.buffer.length > 0 ? LONGEST_POLL_MS : KEEP_ALIVE_MS);
}

static uint8_t kind_without_turn(const hl_link *link)
{
    if (link->schedule.owes_hello && quiet_ms(link) > link->settings.pause_ms + (unsigned)QUIET_BEFORE_HELLO_MS) {
        return HL_HELLO_PACKET;
    }

    if (link->settings.mode != HL_PRIMARY || !is_answer_overdue(link)) {
        return HL_NO_PACKET;
    }

    return link->schedule.retries % RETRIES_PER_HELLO == RETRIES_PER_HELLO - 1 ? HL_HELLO_PACKET : HL_PROBE_PACKET;
}

static uint8_t due_kind(const hl_link *link)
{
    const hl_schedule *schedule = &link->schedule;
    bool has_failed = link->failure != HL_OK;
    if (has_failed && schedule->farewells == 0) {
        return HL_NO_PACKET;
    }

    if (!link->peer.is_connected) {
        return has_failed || schedule->owes_hello || is_answer_overdue(link) ? HL_HELLO_PACKET : HL_NO_PACKET;
    }

    if (schedule->lacks_turn) {
        return kind_without_turn(link);
    }

    if (has_failed) {
        return HL_CLOSE_PACKET;
    }

    if (schedule->owes_hello) {
        return HL_HELLO_PACKET;
    }

    if (hl_sender_has_data(&link->sender)) {
        return HL_DATA_PACKET;
    }

    if (is_probe_due(link)) {
        return HL_PROBE_PACKET;
    }

    return schedule->owes_ack && !hl_is_shared(link) ? HL_ACK_PACKET : HL_NO_PACKET;
}

static void note_request_sent(hl_link *link)
{
    hl_schedule *schedule = &link->schedule;
    schedule->lacks_turn = hl_is_shared(link);
    schedule->poll_ms = (uint8_t)hl_min((uint16_t)(2 * schedule->poll_ms + 1), LONGEST_POLL_MS);

    /* When the count wraps, in a long outage, the waits only start short again. */
    schedule->retries++;
}

uint8_t hl_start_packet(hl_link *link)
{
    hl_schedule *schedule = &link->schedule;
    uint8_t kind = due_kind(link);
    schedule->last_kind = kind;
    if (kind == HL_CLOSE_PACKET || (kind == HL_HELLO_PACKET && !link->peer.is_connected && schedule->farewells > 0)) {
        schedule->farewells--;
    }

    if (kind == HL_DATA_PACKET) {
        /* Where packets get lost, a probe follows the data at once, in case the last packet or its answer is next. */
        schedule->owes_probe = link->sender.wariness > 0;
        schedule->awaits_answer = true;
        schedule->retries = 0;
        schedule->poll_ms = 0;
    } else if (kind == HL_PROBE_PACKET) {
        schedule->owes_probe = false;
        schedule->awaits_answer = true;
        note_request_sent(link);
    } else if (kind == HL_HELLO_PACKET) {
        schedule->owes_hello = false;
        schedule->awaits_answer = false;
        note_request_sent(link);
    }

    return kind;
}

void hl_note_byte_sent(hl_link *link)
{
    if (link->schedule.last_kind != HL_ACK_PACKET) {
        link->schedule.sent_at = link->now;
        link->schedule.busy_at = link->now;
    }
}

void hl_note_answer(hl_link *link)
{
    hl_schedule *schedule = &link->schedule;
    schedule->silent_seconds = 0;
    if (schedule->awaits_answer && link->sender.latest == link->sender.number) {
        uint16_t sample = hl_min((uint16_t)(link->now - schedule->sent_at), LONGEST_ROUND_TRIP_MS);
        schedule->round_trip_ms = (uint16_t)((schedule->round_trip_ms + sample + 1U) / 2);
        schedule->awaits_answer = false;
        schedule->retries = 0;
    }
}

void hl_note_data(hl_link *link)
{
    link->schedule.silent_seconds = 0;
    link->schedule.poll_ms = 0;
}

void hl_note_turn(hl_link *link)
{
    /* A late answer to an earlier hand-over gives the primary no turn, since the answer to the last is on its way. */
    if (link->settings.mode == HL_SECONDARY || !link->schedule.awaits_answer) {
        link->schedule.lacks_turn = false;
        link->schedule.retries = 0;
    }
}

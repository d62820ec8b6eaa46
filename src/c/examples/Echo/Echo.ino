// Sends every message back. The LED is lit while the link is up.
// On the PC, try: hamming link --port PORT --baud 115200
#include <hamming_link.h>

const uint32_t baudRate = 115200;

hl_link hamming;

// A message stays here until the link has room for it.
uint8_t message[HL_MAX_MESSAGE];
size_t messageLength;
bool holdsMessage;

// Some ports always say that they have no room, and wait in write(). Those are given a few bytes at a time.
const int blindRoom = 16;
bool portReportsRoom;

void setup()
{
#ifdef LED_BUILTIN
    pinMode(LED_BUILTIN, OUTPUT);
#endif
    Serial.begin(baudRate);

    hl_config config = {};
    config.baud_rate = baudRate;
    hl_init(&hamming, &config);
}

int roomInPort()
{
    int room = Serial.availableForWrite();
    if (room > 0) {
        portReportsRoom = true;
    }

    return portReportsRoom ? room : blindRoom;
}

void moveBytes()
{
    uint32_t now = millis();
    for (int count = Serial.available(); count > 0; count--) {
        hl_input(&hamming, Serial.read(), now);
    }

    for (int room = roomInPort(); room > 0; room--) {
        int next = hl_output(&hamming, now);
        if (next < 0) {
            break;
        }

        Serial.write((uint8_t)next);
    }
}

void loop()
{
    moveBytes();
#ifdef LED_BUILTIN
    digitalWrite(LED_BUILTIN, hl_state(&hamming) == HL_OK ? HIGH : LOW);
#endif

    if (!holdsMessage) {
        hl_status status = hl_receive(&hamming, message, sizeof message, &messageLength);
        if (status == HL_OK) {
            holdsMessage = true;
        } else if (status == HL_END) {
            hl_complete(&hamming);
        } else if (HL_IS_FAILURE(status)) {
            // The peer has restarted, closed or gone silent, and all its messages have been read.
            hl_reconnect(&hamming);
        }
    }

    if (holdsMessage) {
        holdsMessage = hl_send(&hamming, message, messageLength) == HL_WAIT;
    }
}

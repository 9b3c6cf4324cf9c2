// The built-in functions and values. This one table drives the checker, the code generator, the
// verifier, the VM's handlers and the table in docs/builtins.md.
#ifndef DSC_BUILTINS_H
#define DSC_BUILTINS_H

#include "dsc/program.h"

typedef enum {
    OWNER_NONE,     // A plain function.
    OWNER_COMPILER, // Has no spelling in source.
    OWNER_STRING,
    OWNER_SYSTEM,
    OWNER_TCPIP,
    OWNER_AES,
    OWNER_CONSOLE,
    OWNER_SERIAL,
    OWNER_CLIENT,
    OWNER_MAIL,
    OWNER_CLOCK,
    OWNER_ARRAY,
    OWNER_LOG,
    OWNER_UDP,
    OWNER_TEST,
} Owner;

typedef enum {
    FORM_CALL, // owner.Name(...)
    FORM_GET,  // owner.Name, or owner.Name[n] if it has a parameter
    FORM_SET,  // An assignment to either. It directly follows its FORM_GET in the table.
} Form;

typedef enum {
    GIVES_NUMBER = 1,
    GIVES_TEXT = 2,   // Appends to the text being built.
    HAS_EFFECT = 4,   // Changes something, so it cannot be moved or dropped.
    IS_EXTENSION = 8, // The vendor's tools lack it.
    USES_NETWORK = 16,
    USES_AES = 32,
} BuiltinFlag;

// The flags of an extension that only firmware with this Need has. A program gets the Need if its
// code uses the built-in, and an upload to other firmware is refused.
enum { NEED_SHIFT = 8 };
#define NEEDING(need) (IS_EXTENSION | NEEDS_##need << NEED_SHIFT)

// A signature has one letter for each value that the instruction takes. A is the accumulator and R
// the reference register, as in opcodes.h.
//   R  the owning string, in R             H  the owning object, in a slot; h in A
//   n  a number, in a slot; a in A         z  like n, 0 if left out
//   m  like a, 65535 if left out           c  like a, 0xA001 if left out
//   s  text, as a reference in two slots   b  like s, but a variable that is written to
//   o  a variable that receives A          g  a global that is written later: a binding, in A
//   x  a cursor: a variable passed in a slot that receives A, while the slot gets the result

// clang-format off
// X(identifier, handler, owner, name, form, signature, flags, parameters, description)
// A built-in's number is its position, so new ones go last.
#define DSC_BUILTINS(X) \
    X(LENGTH, string_length, STRING, "Length", GET, "R", GIVES_NUMBER, "", \
      "The number of bytes before the terminator.") \
    X(SIZE, string_size, STRING, "Size", GET, "R", GIVES_NUMBER, "", \
      "The number of bytes that the string can hold.") \
    X(MID, string_slice, STRING, "Mid", CALL, "Rzm", GIVES_TEXT, "start, count", \
      "Part of the text, clipped to it. Both values are optional.") \
    X(TO_LOWER, string_slice, STRING, "ToLower", CALL, "Rzm", GIVES_TEXT, "start, count", \
      "Like Mid, with ASCII letters in lower case.") \
    X(TO_UPPER, string_slice, STRING, "ToUpper", CALL, "Rzm", GIVES_TEXT, "start, count", \
      "Like Mid, with ASCII letters in upper case.") \
    X(GET_NUM_ASCII, string_number, STRING, "GetNumAscii", CALL, "Rx", GIVES_NUMBER | HAS_EFFECT, "index", \
      "Skips spaces, reads decimal digits and moves the index past them; 0 if there are none.") \
    X(GET_NUM_BINARY, string_binary, STRING, "GetNumBinary", CALL, "Rxa", GIVES_NUMBER | HAS_EFFECT, "index, bytes", \
      "Reads 1, 2 or 4 bytes, high byte first, and moves the index past them.") \
    X(GET_TEXT, string_word, STRING, "GetText", CALL, "Rx", GIVES_TEXT | HAS_EFFECT, "index", \
      "Skips spaces, reads letters and digits and moves the index past them.") \
    X(CRC, string_crc, STRING, "CRC", CALL, "Rnc", GIVES_NUMBER, "length, polynomial", \
      "The reflected CRC-16 of the first bytes, from 0xFFFF. The polynomial defaults to Modbus's 0xA001.") \
    X(BOOLEAN_EVAL, equation_evaluate, STRING, "BooleanEval", CALL, "R", GIVES_NUMBER | HAS_EFFECT, "", \
      "1 if the equation in the string is true, else 0.") \
    X(IS_BOOL, equation_check, STRING, "IsBool", CALL, "R", GIVES_NUMBER | HAS_EFFECT, "", \
      "1 if the string is a well-formed equation, else 0.") \
    X(SAME_TEXT, string_same, COMPILER, "SameText", CALL, "ss", GIVES_NUMBER, "left, right", \
      "1 if two texts are equal, else 0.") \
    X(DESPATCH_COUNTER, system_statements, SYSTEM, "DespatchCounter", GET, "", GIVES_NUMBER | HAS_EFFECT, "", \
      "The statements run by all threads since it was last read.") \
    X(MODULE_ID, system_value, SYSTEM, "ModuleID", GET, "", GIVES_NUMBER, "", \
      "The board's model number.") \
    X(VER_MAJOR, system_value, SYSTEM, "VerMajor", GET, "", GIVES_NUMBER, "", \
      "The firmware's major version.") \
    X(VER_MINOR, system_value, SYSTEM, "VerMinor", GET, "", GIVES_NUMBER, "", \
      "The firmware's minor version.") \
    X(FLASH_PENDING, system_value, SYSTEM, "FlashPending", GET, "", GIVES_NUMBER, "", \
      "The milliseconds until flash variables are saved, or 0.") \
    X(RANDOM, system_random, SYSTEM, "Random", GET, "", GIVES_NUMBER | HAS_EFFECT, "", \
      "32 random bits.") \
    X(MY_IP, system_value, SYSTEM, "MyIP", GET, "", GIVES_NUMBER, "", \
      "The board's address, with its first number in the lowest byte.") \
    X(BOOTING, system_value, SYSTEM, "Booting", GET, "", GIVES_NUMBER, "", \
      "Not zero until the network is up.") \
    X(RESTART, system_restart, SYSTEM, "Restart", GET, "", GIVES_NUMBER | HAS_EFFECT, "", \
      "Reading it saves pending settings and reboots the board.") \
    X(INHIBIT_USB_LOCK, system_unlock, SYSTEM, "InhibitUSBLock", GET, "", GIVES_NUMBER | HAS_EFFECT, "", \
      "Reading it serves the _config pages without USB until the next boot.") \
    X(RELAYS, system_flag, SYSTEM, "Relays", GET, "a", GIVES_NUMBER, "number", \
      "Relay 1 to 32, to read or write.") \
    X(SET_RELAYS, system_set_flag, SYSTEM, "Relays", SET, "na", HAS_EFFECT, "number, value", "") \
    X(SCHEDULES, system_flag, SYSTEM, "Schedules", GET, "a", GIVES_NUMBER, "number", \
      "The flag S1 to S8 of equations, to read or write.") \
    X(SET_SCHEDULES, system_set_flag, SYSTEM, "Schedules", SET, "na", HAS_EFFECT, "number, value", "") \
    X(THREAD_HANDLE, system_value, SYSTEM, "ThreadHandle", GET, "", GIVES_NUMBER, "", \
      "A number that stands for the running thread.") \
    X(SLEEP_TIMER, system_sleep_left, SYSTEM, "SleepTimer", CALL, "a", GIVES_NUMBER, "handle", \
      "The milliseconds left of that thread's sleep, or 0.") \
    X(TRIGGER_PORT, system_value, SYSTEM, "TriggerPort", GET, "", GIVES_NUMBER, "", \
      "The port that last made an equation true.") \
    X(TCP_READ, tcp_read, TCPIP, "Read", CALL, "bo", HAS_EFFECT | USES_NETWORK, "buffer, length", \
      "Takes the next message that the server received; the length is 0 if there is none.") \
    X(TCP_WRITE, tcp_write, TCPIP, "Write", CALL, "sa", HAS_EFFECT | USES_NETWORK, "data, length", \
      "Answers the connection that the last Read came from.") \
    X(READ_MAC, mac_address, TCPIP, "ReadMacAddr", CALL, "b", HAS_EFFECT | USES_NETWORK, "buffer", \
      "Puts the six bytes of the MAC address in the string.") \
    X(PING, ping, TCPIP, "Ping", CALL, "ng", HAS_EFFECT | USES_NETWORK, "address, time", \
      "Returns at once. The global later gets the round trip in microseconds, if there is an answer.") \
    X(DNS_RESOLVE, resolve, NONE, "DNSResolve", CALL, "so", HAS_EFFECT | USES_NETWORK, "host, address", \
      "Waits for the host's address, in the form of system.MyIP, or 0.") \
    X(CLIENT_WRITE, client_write, CLIENT, "Write", CALL, "Hsnbo", HAS_EFFECT | USES_NETWORK, "data, length, reply, count", \
      "Connects, sends, and waits for a reply. The count is 0 on any failure.") \
    X(MAIL_SEND, mail_send, MAIL, "Send", CALL, "Hsso", HAS_EFFECT | USES_NETWORK, "subject, message, result", \
      "Waits until the mail is sent. The result is 0 on success.") \
    X(ENCRYPT, encrypt, AES, "encrypt", CALL, "ba", HAS_EFFECT | USES_AES, "buffer, length", \
      "Replaces the bytes with a random 16-byte IV and their AES-256-CBC cipher text.") \
    X(DECRYPT, decrypt, AES, "decrypt", CALL, "ba", HAS_EFFECT | USES_AES, "buffer, length", \
      "Replaces an IV and that many bytes of cipher text with the plain bytes.") \
    X(CONSOLE_WRITE, console_write, CONSOLE, "Write", CALL, "s", HAS_EFFECT | IS_EXTENSION, "text", \
      "Prints the text, as it is, on the USB console.") \
    X(SERIAL_WRITE, serial_write, SERIAL, "Write", CALL, "Hsnn", HAS_EFFECT, "data, start, count", \
      "Queues bytes to send, waiting only if the FIFO is full.") \
    X(SERIAL_READ, serial_read, SERIAL, "Read", CALL, "Hbna", HAS_EFFECT, "buffer, start, count", \
      "Takes up to that many bytes that have arrived, and never waits.") \
    X(SET_BREAK, serial_set, SERIAL, "SetBreak", CALL, "H", HAS_EFFECT, "", \
      "Holds the line low for 18 bit times, unless bytes are being sent.") \
    X(BREAK, serial_value, SERIAL, "Break", GET, "h", GIVES_NUMBER, "", \
      "1 while a break is being sent.") \
    X(BYTES_TO_READ, serial_value, SERIAL, "BytesToRead", GET, "h", GIVES_NUMBER, "", \
      "The bytes waiting in the receive FIFO.") \
    X(BYTES_TO_WRITE, serial_value, SERIAL, "BytesToWrite", GET, "h", GIVES_NUMBER, "", \
      "The bytes still to be sent.") \
    X(BYTES_AVAILABLE, serial_value, SERIAL, "BytesAvailable", GET, "h", GIVES_NUMBER, "", \
      "The room left in the transmit FIFO.") \
    X(BAUD_RATE, serial_value, SERIAL, "BaudRate", GET, "h", GIVES_NUMBER, "", \
      "The divisor, 20000000 / baud - 1, to read or write; baud9600 at first.") \
    X(SET_BAUD_RATE, serial_set, SERIAL, "BaudRate", SET, "Ha", HAS_EFFECT, "value", "") \
    X(STOP_BITS, serial_value, SERIAL, "StopBits", GET, "h", GIVES_NUMBER, "", \
      "1 or 2, to read or write; 2 at first.") \
    X(SET_STOP_BITS, serial_set, SERIAL, "StopBits", SET, "Ha", HAS_EFFECT, "value", "") \
    X(PARITY, serial_value, SERIAL, "Parity", GET, "h", GIVES_NUMBER, "", \
      "0 for none, 1 for even or 2 for odd, to read or write; 0 at first.") \
    X(SET_PARITY, serial_set, SERIAL, "Parity", SET, "Ha", HAS_EFFECT, "value", "") \
    X(YEAR, clock_field, CLOCK, "Year", GET, "h", GIVES_NUMBER, "", "The year, 0 to 99.") \
    X(MONTH, clock_field, CLOCK, "Month", GET, "h", GIVES_NUMBER, "", "The month, with January as 0.") \
    X(DAY, clock_field, CLOCK, "Day", GET, "h", GIVES_NUMBER, "", "The day of the month, from 1.") \
    X(WDAY, clock_field, CLOCK, "Wday", GET, "h", GIVES_NUMBER, "", "The day of the week, with Sunday as 0.") \
    X(HOUR, clock_field, CLOCK, "Hour", GET, "h", GIVES_NUMBER, "", "The hour, 0 to 23.") \
    X(MINUTE, clock_field, CLOCK, "Minute", GET, "h", GIVES_NUMBER, "", "The minute, 0 to 59.") \
    X(SECOND, clock_field, CLOCK, "Second", GET, "h", GIVES_NUMBER, "", "The second, 0 to 59.") \
    X(TEST_EXPECT, test, TEST, "Expect", CALL, "a", HAS_EFFECT, "condition", \
      "Fails the test unless the condition is true.") \
    X(TEST_EQUAL, test, TEST, "Equal", CALL, "na", HAS_EFFECT, "got, want", \
      "Fails the test unless two numbers, or two texts, are equal.") \
    X(TEST_EQUAL_TEXT, test, COMPILER, "EqualText", CALL, "ss", HAS_EFFECT, "got, want", \
      "Equal, for texts.") \
    X(TEST_FINISH, test, TEST, "Finish", CALL, "", HAS_EFFECT, "", \
      "Ends the test here, as passed.") \
    X(TEST_NOW, test, TEST, "Now", GET, "", GIVES_NUMBER | HAS_EFFECT, "", \
      "The simulated milliseconds since the board was first switched on.") \
    X(TEST_INPUT, test, TEST, "Input", CALL, "na", HAS_EFFECT, "port, level", \
      "Drives an input, given by its name or number, and lets the program react.") \
    X(TEST_ANALOG, test, TEST, "Analog", CALL, "na", HAS_EFFECT, "channel, value", \
      "Sets an analogue reading, given by its name or number, and lets the program react.") \
    X(TEST_CLOCK, test, TEST, "Clock", CALL, "s", HAS_EFFECT, "time", \
      "Sets the UTC time, written as 2025-03-30 00:59:50. Empty text makes the time unknown.") \
    X(TEST_POWER_CYCLE, test, TEST, "PowerCycle", CALL, "", HAS_EFFECT, "", \
      "Cuts the power and lets the program boot. Only the test and its locals go on.") \
    X(TEST_TCP, test, TEST, "Tcp", CALL, "sbm", GIVES_NUMBER | HAS_EFFECT, "data, reply, length", \
      "Sends to the TCP server and gives the size of the reply, or 0 after 5 s. The length is optional.") \
    X(TEST_WEB, test, TEST, "Web", CALL, "sb", GIVES_NUMBER | HAS_EFFECT, "path, reply", \
      "Asks the website, lets the program react, and gives the HTTP status.") \
    X(TEST_SIGN_IN, test, TEST, "SignIn", CALL, "s", GIVES_NUMBER | HAS_EFFECT, "password", \
      "Opens a session for later Web calls, and gives the HTTP status: 200 if it did, 403 for a wrong password, or 429 too soon after one.") \
    X(TEST_USB, test, TEST, "Usb", CALL, "a", HAS_EFFECT, "attached", \
      "Plugs or pulls the USB cable, which starts plugged.") \
    X(TEST_SERIAL_IN, test, TEST, "SerialIn", CALL, "nsm", HAS_EFFECT, "port, data, length", \
      "Delivers bytes to a serial port at once, and lets the program react. The length is optional.") \
    X(TEST_SERIAL_OUT, test, TEST, "SerialOut", CALL, "nb", GIVES_NUMBER | HAS_EFFECT, "port, buffer", \
      "Takes the bytes that a serial port has finished sending, and gives their count.") \
    X(TEST_REPLY, test, TEST, "Reply", CALL, "sm", HAS_EFFECT, "data, length", \
      "Queues the answer to one request of a client port; without one it times out. The length is optional.") \
    X(TEST_REQUEST, test, TEST, "Request", CALL, "bb", GIVES_NUMBER | HAS_EFFECT, "destination, data", \
      "Takes the oldest request of a client port, with its host:port, and gives its size, or 0.") \
    X(TEST_PING, test, TEST, "Ping", CALL, "sa", HAS_EFFECT, "address, microseconds", \
      "Has that address answer pings after so long; 0 silences it.") \
    X(TEST_RESOLVE, test, TEST, "Resolve", CALL, "ss", HAS_EFFECT, "host, address", \
      "Gives a name its address for DNSResolve.") \
    X(TEST_MAIL, test, TEST, "Mail", CALL, "bbb", GIVES_NUMBER | HAS_EFFECT, "recipient, subject, message", \
      "Takes the oldest mail that was sent and gives 1, or 0 if there is none.") \
    X(TEST_MAIL_RESULT, test, TEST, "MailResult", CALL, "a", HAS_EFFECT, "code", \
      "Sets what Send gives from now on. Mail that fails is not kept.") \
    X(TEST_SUBMIT, test, TEST, "Submit", CALL, "ss", GIVES_NUMBER | HAS_EFFECT, "page, changes", \
      "Sends a page's form with those changes, lets the program react, and gives the HTTP status: 303 if it was saved.") \
    X(ARRAY_SIZE, string_size, ARRAY, "Size", GET, "R", GIVES_NUMBER | IS_EXTENSION, "", \
      "The number of elements. With several dimensions, Size[1] gives the first, Size[2] the second, and so on.") \
    X(UPTIME, system_value, SYSTEM, "Uptime", GET, "", GIVES_NUMBER | NEEDING(STATUS), "", \
      "The seconds since the board started.") \
    X(TICKS, system_value, SYSTEM, "Ticks", GET, "", GIVES_NUMBER | NEEDING(STATUS), "", \
      "The milliseconds since the board started. It wraps round, so use only the difference of two readings.") \
    X(CLOCK_IS_SET, system_value, SYSTEM, "ClockIsSet", GET, "", GIVES_NUMBER | NEEDING(STATUS), "", \
      "1 if the board knows the date and time, else 0.") \
    X(NET_MASK, system_value, SYSTEM, "NetMask", GET, "", GIVES_NUMBER | NEEDING(STATUS), "", \
      "The subnet mask in use, in the form of system.MyIP, or 0 if it is unknown.") \
    X(GATEWAY, system_value, SYSTEM, "Gateway", GET, "", GIVES_NUMBER | NEEDING(STATUS), "", \
      "The gateway in use, in the form of system.MyIP, or 0 if none is known.") \
    X(TEST_UPTIME, test, TEST, "Uptime", CALL, "a", HAS_EFFECT, "seconds", \
      "Jumps forward to that uptime, and lets the program react. Overdue sleeps end, and the time of day stays.") \
    X(TEST_NETWORK, test, TEST, "Network", CALL, "sss", HAS_EFFECT, "address, mask, gateway", \
      "Gives the board these three addresses, which also outlast a power cut.") \
    X(LOG_WRITE, log, LOG, "Write", CALL, "s", GIVES_NUMBER | HAS_EFFECT | NEEDING(LOG), "text", \
      "Adds a line to the [log](log.md), with the time. Gives 1 if all of it was stored.") \
    X(LOG_CLEAR, log, LOG, "Clear", CALL, "", GIVES_NUMBER | HAS_EFFECT | NEEDING(LOG), "", \
      "Empties the log. Gives 1 if that succeeded.") \
    X(TEST_LOG, test, TEST, "Log", CALL, "b", GIVES_NUMBER | HAS_EFFECT, "buffer", \
      "Takes the oldest line of the log that the test has not seen and gives 1, or 0 if there is none.") \
    X(CONFIGURE, serial_configure, SERIAL, "Configure", CALL, "Hnsz", GIVES_NUMBER | HAS_EFFECT | NEEDING(SERIAL_OPTIONS), "baud, format, handshake", \
      "Sets any rate, a [format](serial.md) such as \"7E1\" and, optionally, RTS/CTS. Gives 1 if the port took them.") \
    X(PARITY_ERRORS, serial_errors, SERIAL, "ParityErrors", GET, "h", GIVES_NUMBER | NEEDING(SERIAL_OPTIONS), "", \
      "The characters that arrived with the wrong parity, or -1 if the device cannot count.") \
    X(FRAMING_ERRORS, serial_errors, SERIAL, "FramingErrors", GET, "h", GIVES_NUMBER | NEEDING(SERIAL_OPTIONS), "", \
      "The characters that arrived with no stop bit, or -1 if the device cannot count.") \
    X(OVERRUNS, serial_errors, SERIAL, "Overruns", GET, "h", GIVES_NUMBER | NEEDING(SERIAL_OPTIONS), "", \
      "The bytes that were lost because a FIFO was full.") \
    X(TEST_SERIAL_FORMAT, test, TEST, "SerialFormat", CALL, "nb", HAS_EFFECT, "port, buffer", \
      "Puts a serial port's present format in the string, as in 9600 7E1 or 9600 8N1 RTS/CTS.") \
    X(TEST_SERIAL_CTS, test, TEST, "SerialCts", CALL, "na", HAS_EFFECT, "port, level", \
      "Lets a port with the handshake send, or holds it back. It starts on.") \
    X(TEST_SERIAL_ERRORS, test, TEST, "SerialErrors", CALL, "nna", HAS_EFFECT, "port, parity, framing", \
      "Adds to a serial port's counts of errors.") \
    X(CLIENT_OPEN, connection_open, CLIENT, "Open", CALL, "H", GIVES_NUMBER | HAS_EFFECT | NEEDING(CONNECTIONS), "", \
      "Closes any earlier connection, and waits for one that stays open. It gives 1, or 0 on failure.") \
    X(CLIENT_SEND, connection_send, CLIENT, "Send", CALL, "Hsa", GIVES_NUMBER | HAS_EFFECT | NEEDING(CONNECTIONS), "data, length", \
      "Queues all of the bytes on the open connection and gives 1, or queues none and gives 0.") \
    X(CLIENT_RECEIVE, connection_receive, CLIENT, "Receive", CALL, "Hbna", GIVES_NUMBER | HAS_EFFECT | NEEDING(CONNECTIONS), "buffer, start, count", \
      "Takes up to that many bytes that have arrived, and gives how many. It never waits.") \
    X(CLIENT_UNREAD, connection_value, CLIENT, "BytesToRead", GET, "h", GIVES_NUMBER | NEEDING(CONNECTIONS), "", \
      "The bytes that wait for Receive, also after the peer has closed.") \
    X(CLIENT_CONNECTED, connection_value, CLIENT, "Connected", GET, "h", GIVES_NUMBER | NEEDING(CONNECTIONS), "", \
      "1 while the connection is open, else 0.") \
    X(CLIENT_CLOSE, connection_close, CLIENT, "Close", CALL, "h", HAS_EFFECT | NEEDING(CONNECTIONS), "", \
      "Ends the connection. What is queued is still sent, and what is unread is forgotten.") \
    X(TEST_ACCEPT, test, TEST, "Accept", CALL, "a", HAS_EFFECT, "accepts", \
      "Sets whether a client port's Open succeeds from now on, as it does at first. Request gives each attempt's host:port.") \
    X(TEST_CLIENT_IN, test, TEST, "ClientIn", CALL, "nsm", HAS_EFFECT, "client, data, length", \
      "Delivers bytes on a client port's open connection, and lets the program react. The length is optional.") \
    X(TEST_CLIENT_OUT, test, TEST, "ClientOut", CALL, "nb", GIVES_NUMBER | HAS_EFFECT, "client, buffer", \
      "Takes the bytes that a client port has sent with Send, and gives their count.") \
    X(TEST_HANG_UP, test, TEST, "HangUp", CALL, "a", HAS_EFFECT, "client", \
      "Has the peer close a client port's connection, and lets the program react.") \
    X(UDP_OPEN, udp_open, UDP, "Open", CALL, "a", GIVES_NUMBER | HAS_EFFECT | NEEDING(UDP), "port", \
      "Gives the number of a socket that listens on that port, or 0 on failure. Port 0 takes any free one.") \
    X(UDP_SEND, udp_send, UDP, "Send", CALL, "nsnsa", GIVES_NUMBER | HAS_EFFECT | NEEDING(UDP), "socket, host, port, data, length", \
      "Waits for the host's address and sends one datagram. It gives 1, or 0 on failure.") \
    X(UDP_WAITING, udp_waiting, UDP, "Waiting", CALL, "a", GIVES_NUMBER | NEEDING(UDP), "socket", \
      "The number of datagrams that wait for Receive.") \
    X(UDP_RECEIVE, udp_receive, UDP, "Receive", CALL, "nb", GIVES_NUMBER | HAS_EFFECT | NEEDING(UDP), "socket, buffer", \
      "Takes the oldest datagram and gives its size, or 0 if there is none. If it does not fit, it is dropped and the size is negative.") \
    X(UDP_SENDER, udp_sender, UDP, "Sender", CALL, "nb", GIVES_NUMBER | HAS_EFFECT | NEEDING(UDP), "socket, address", \
      "Gives the port that the last datagram taken came from, or 0, and puts its dotted address in the string.") \
    X(UDP_REPLY, udp_reply, UDP, "Reply", CALL, "nsa", GIVES_NUMBER | HAS_EFFECT | NEEDING(UDP), "socket, data, length", \
      "Sends one datagram to that sender. It gives 1, or 0 on failure.") \
    X(UDP_CLOSE, udp_close, UDP, "Close", CALL, "a", HAS_EFFECT | NEEDING(UDP), "socket", \
      "Closes the socket, and forgets the datagrams that wait.") \
    X(TEST_UDP_IN, test, TEST, "UdpIn", CALL, "nssm", HAS_EFFECT, "port, sender, data, length", \
      "Delivers a datagram from address:port to the socket that was opened with that port, and lets the program react. The length is optional.") \
    X(TEST_UDP_OUT, test, TEST, "UdpOut", CALL, "bb", GIVES_NUMBER | HAS_EFFECT, "destination, data", \
      "Takes the oldest datagram that was sent, with its host:port, and gives its size, or 0.")

typedef enum {
#define X(id, ...) BUILTIN_##id,
    DSC_BUILTINS(X)
#undef X
    BUILTIN_COUNT
} Builtin;
// clang-format on

static inline size_t signature_letter_slots(char letter) {
    if (letter == 's' || letter == 'b')
        return 2;
    return letter == 'H' || letter == 'n' || letter == 'z' || letter == 'x';
}

static inline size_t signature_slots(const char *signature) {
    size_t slots = 0;
    while (*signature)
        slots += signature_letter_slots(*signature++);
    return slots;
}

#endif

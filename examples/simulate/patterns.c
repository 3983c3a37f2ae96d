/* Reads a file of error patterns as people record them: with any line ending and letter case, empty lines,
 * blanks between bytes, and the mark that some editors start a file with. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "simulate.h"

static void refuse_line(const char *file, size_t line, const char *problem) {
    fprintf(stderr, "simulate: %s, line %lu: %s\n", file, (unsigned long)line, problem);
    exit(2);
}

/* All of it, and then a line feed. */
static uint8_t *read_file(const char *file, size_t *length) {
    FILE *stream = strcmp(file, "-") == 0 ? stdin : fopen(file, "rb");
    size_t room = 0;
    uint8_t *text = NULL;
    for (*length = 0; stream && *length == room;) {
        uint8_t *larger = allocate(room = 2 * room + 4096, 1);
        if (text) memcpy(larger, text, *length);
        free(text);
        text = larger;
        *length += fread(text + *length, 1, room - *length, stream);
    }
    if (!stream || ferror(stream)) {
        perror(file);
        exit(2);
    }
    fclose(stream);
    text[(*length)++] = '\n';
    return text;
}

static unsigned value_of(int digit) { return (unsigned)(isdigit(digit) ? digit - '0' : tolower(digit) - 'a' + 10); }

patterns read_patterns(const char *file) {
    size_t length, line = 1, bytes = 0;
    uint8_t *text = read_file(file, &length);
    patterns found = {allocate(length, 1), 0, 0};
    if (memcmp(text, "\x1F\x8B", 2) == 0) refuse_line(file, 1, "it is gzipped; pipe it through zcat, and give -");
    if (text[0] >= 0xFE) refuse_line(file, 1, "it looks like UTF-16; save it as ASCII or UTF-8");
    for (size_t at = memcmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0; at < length; at++) {
        if (isxdigit(text[at])) {
            if (!isxdigit(text[at + 1])) refuse_line(file, line, "each byte must be two hex digits");
            found.bytes[found.count * found.size + bytes++] =
                (uint8_t)(value_of(text[at]) << 4 | value_of(text[at + 1]));
            at++;
        } else if (text[at] == '\n' || (text[at] == '\r' && text[at + 1] != '\n')) {
            if (found.count == 0) found.size = bytes;
            if (bytes > 0 && bytes != found.size)
                refuse_line(file, line, "every frame must be as long as the first");
            found.count += bytes > 0;
            bytes = 0;
            line++;
        } else if (!isspace(text[at])) {
            refuse_line(file, line, "it has something other than hex digits");
        }
    }
    if (found.count == 0) refuse_line(file, line - 1, "the file ends without a frame");
    free(text);
    return found;
}

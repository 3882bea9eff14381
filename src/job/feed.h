/* Jobs from files, into a printer that nobody is there to attend to. */
#pragma once

#include "files/pasted.h"

typedef void byte_sink(void *user, struct bytes bytes);

/* Reads a job and gives its bytes to `sink`; a raw one streams. "-" is stdin. */
bool read_job(const char *path, enum input_format format, byte_sink *sink, void *user,
              struct escpos_error *error);

/* The caller frees `job`, also after a failure. */
bool load_job(const char *path, enum input_format format, struct buffer *job,
              struct escpos_error *error);

/* Decodes a file's contents in place, by `format` or else by the file's name. */
bool decode_job(const char *path, enum input_format format, struct buffer *job,
                struct escpos_error *error);

/* A warning for a job that seems to be a dump of bytes rather than the bytes; false if not. */
bool warn_of_dump(struct bytes start, struct escpos_event *warning);

/* What an offline printer has no room for is lost, but for its real-time commands. */
void feed(escpos_printer *printer, struct bytes bytes);

/* Ends the job. False, with the cause, if it was refused. */
bool feed_end(escpos_printer *printer, struct escpos_error *error);

/* What is found in a trace: contractions, and events that are none. */
#ifndef LYMPHCL_RECORDING_EVENTS_H
#define LYMPHCL_RECORDING_EVENTS_H

typedef struct {
    double time; /* at which it has fallen halfway */
    double edd_time, edd, esd_time, esd;
    double period; /* since the one before, or NaN if that is not known */
} contraction;

typedef enum {
    EVENT_BEAT,
    EVENT_SPIKE,   /* too short for a beat */
    EVENT_SHALLOW, /* beside the beats around it */
    EVENT_LARGE,   /* likewise */
    EVENT_NOISE    /* not worth a word */
} event_kind;

typedef struct {
    event_kind kind;
    double time, diameter; /* of its extreme */
} rejected_event;

#endif

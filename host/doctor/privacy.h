#ifndef LYMPHCL_DOCTOR_PRIVACY_H
#define LYMPHCL_DOCTOR_PRIVACY_H

#include "doctor/findings.h"

/* Takes the home folder and the names of the user and the host out of every text in it. */
void anonymise(cJSON *report);

#endif

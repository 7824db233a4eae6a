/* A second row of headings. In the upper row of the two, a heading spans the empty cells beside it.
 */
#ifndef LYMPHCL_INPUT_SHEET_TIER_H
#define LYMPHCL_INPUT_SHEET_TIER_H

#include "input/sheet.h"

/* Once the header is read. It fills the header's empty cells, and the sheet's `tier`. */
lymphcl_code take_tier(sheet *s);

#endif

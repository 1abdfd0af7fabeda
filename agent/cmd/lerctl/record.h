/* SPDX-License-Identifier: GPL-2.0 */
/* The kinds of record that lerctl keeps for itself. "save" leaves them out. */
#ifndef LER_LERCTL_RECORD_H
#define LER_LERCTL_RECORD_H

/* The key is an origin, and the value has a bit for each enum meter_setting. */
#define RECORD_METER_SETTINGS 0x6c657201

#endif

/* SPDX-License-Identifier: GPL-2.0 */
/* MPLS-OAM-ID-STD-MIB (RFC 7697). */
#ifndef LER_MIB_OAM_H
#define LER_MIB_OAM_H

#include "agent/lib/oam.h"
#include "agent/mib/mpls/mpls.h"

enum oam_group {
	OAM_MEG_GROUP = 1,
	OAM_ME_GROUP,
	OAM_STATUS_GROUP,
	OAM_NOTIFICATION_GROUP,
};

#define OAM_NAME(sizes)                                                \
	MIB_SYNTAX(MIB_TYPE_OCTETS, .range = (sizes), .refined = true, \
		   .name = "SnmpAdminString", .module = "SNMP-FRAMEWORK-MIB")

#define OAM_STATUS_DESCR \
	"An active row cannot be changed: take it out of service first."

struct oam_meg {
	struct ler_meg_row row;
	uint8_t status;
};

extern const struct mib_module mpls_oam_mib;
extern const struct mib_table oam_meg_table, oam_me_table;
extern const struct mib_notification oam_defect_notification;

void oam_notify_defect(const struct ler_meg_row *event);

#endif

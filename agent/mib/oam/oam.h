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
	"An active row cannot be changed: take it out of service first. "

/* The numbers of the columns that the notification has. */
enum {
	OAM_MEG_NAME = 2,
	OAM_ME_NAME = 3,
	OAM_OPER_STATUS = 10,
	OAM_SUB_STATUS,
};

struct oam_meg {
	struct ler_meg_row row;
	uint8_t status;
};

extern const struct mib_module mpls_oam_mib;
extern const struct mib_table oam_meg_table, oam_me_table;
extern const struct mib_notification oam_defect_notification;

/* Unlike the other MPLS MIBs, RFC 7697 fixes an active row's storage type too. */
static inline int oam_refuse_storage(const struct mib_change *change,
				     uint32_t column)
{
	return mib_refuse(
		change, column, MIB_INCONSISTENT_VALUE,
		"the storage type cannot change while the row is active");
}

/* Adds the MEs of a MEG to the SET that destroys it. */
int oam_destroy_entities(const struct mib_change *change, uint32_t meg);
int oam_notify_start(void);

#endif

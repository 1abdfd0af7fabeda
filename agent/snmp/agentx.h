/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the parts of the AgentX subagent share. None of them ever waits for the
 * master. net-snmp's subagent does, to open, register, ping and close, and it
 * neither recognises a repeated request nor tells of a refused registration.
 */
#ifndef LER_SNMP_AGENTX_H
#define LER_SNMP_AGENTX_H

#include "agent/snmp/agent.h"
#include "agent/snmp/pdu.h"

#define AGENTX_DEFAULT_SOCKET "/var/agentx/master"
/* For a commit on a slow disk. snmpd goes by its own agentXTimeout instead. */
#define AGENTX_TIMEOUT_SECONDS 30

/* dial.c: a socket that does not block and may still be connecting, or -1. */
int agentx_dial(const char *address);

/* session.c: keeps a session with the master, whenever that is there. */
void session_start(const struct agent *agent);
void session_stop(void);
/* Sends a request, and empties payload. Returns its packet ID, which is not 0. */
uint32_t session_send(enum pdu_type type, struct pdu_buffer *payload);

/*
 * The rest is called by the session. Every response is offered to each
 * _answered(), which picks out its own.
 */

/* registry.c: claims the modules' subtrees, and fills sysORTable. */
void registry_open(const struct agent *agent);
void registry_answered(uint32_t packet, int error);
void registry_close(void);

/* outbox.c: notifications, which it keeps from one session to the next. */
void outbox_open(void);
void outbox_answered(uint32_t packet, int error);
void outbox_close(void);
void outbox_discard(void);

/* request.c. Writes the payload of the response, or nothing if none is due. */
void request_serve(struct pdu *request, struct pdu_buffer *response);
/* The master has gone without the response to the last request. */
void request_unheard(void);
void request_forget_all(void);

#endif

/* Over HTTP, Epson's SDK 2.27 leaves force="true" on every document after recover(). It resets it
 * only over socket.io, which a real printer has and we lack, so those documents must still print.
 */
#include "epos_server/service.h"

bool obeys_force(struct service *service, const struct epos_document *document, bool is_offline)
{
    const bool was_left_on = service->is_force_left_on;
    const bool prints = epos_prints(document) || (was_left_on && document->has_raw_bytes);
    const bool obeys = is_offline ? !(prints && was_left_on) : !(prints || was_left_on);
    service->is_force_left_on |= !obeys || epos_recovers(document);
    if (!obeys)
        complain(service,
                 "force=\"true\" is ignored, since Epson's SDK leaves it on after recover(); "
                 "set printer.force = false there");
    return obeys;
}

#ifndef RCMF_STORE_NEW_SITE_H
#define RCMF_STORE_NEW_SITE_H

/*
 * An empty file in the state folder that lets the first export create the store. Without it, an
 * empty folder may be a disk that is not mounted, and a new store would use message IDs again.
 */
#define NEW_SITE_MARK "new-site"

#endif

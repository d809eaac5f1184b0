#ifndef GB_STORE_LIBRARY_H
#define GB_STORE_LIBRARY_H

/* Starts HDF5. Call once, before MPI starts and before anything else in this folder. */
void gb_store_init(void);

#endif

export type ServiceErrorCode =
  | 'bad_site_file'
  | 'bad_data_folder'
  | 'damaged_database'
  | 'folder_in_use'
  | 'cannot_listen'
  | 'bad_certificate'
  | 'bad_name'
  | 'no_earlier_bundle'
  | 'fixed_models'
  | 'bad_backup'
  | 'bad_central_address'
  | 'bad_signature'
  | 'not_enrolled'
  | 'central_refused'
  | 'central_unreachable';

/** Something that the user of an agent or a central site can correct. The message names the cause and the cure. */
export class ServiceError extends Error {
  override readonly name = 'ServiceError';
  readonly code: ServiceErrorCode;

  constructor(code: ServiceErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

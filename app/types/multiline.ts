import type { PropertyType } from './PropertyType.js';
import { text } from './text.js';

export const multiline: PropertyType<string> = { ...text, name: 'multiline', widget: 'textarea' };

#!/usr/bin/env node
import { BreadError } from '../messages/BreadError.js';
import { createProgram } from './createProgram.js';
import { hidePasswords } from './hidePasswords.js';

try {
  await createProgram().parseAsync();
} catch (error) {
  console.error(error instanceof BreadError ? `error: ${hidePasswords(error.message)}` : error);
  process.exitCode = 1;
}

#!/usr/bin/env node
import { BreadError } from '../messages/BreadError.js';
import { createProgram } from './createProgram.js';

try {
  await createProgram().parseAsync();
} catch (error) {
  console.error(error instanceof BreadError ? `error: ${error.message}` : error);
  process.exitCode = 1;
}
